using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Calibration.Steering;

/// <summary>
/// The convex hull of each element's responses in the complex plane. The strongest beam of an additive model uses only
/// its corners. For SIMD the elements come in blocks of one vector, and each block has all its corners together.
/// </summary>
internal sealed class ResponseHulls
{
    /// <summary>The floats in a vector of 512 bits.</summary>
    public const int Lanes = 16;

    // The corners are the responses farthest along this many phases, which loses at most 1 - cos(pi / 64), or 0.01 dB.
    private const int Phases = 64;

    // A stored curve has no more knots over the measured levels.
    private const int MostLevels = 513;

    public ResponseHulls(SteeringModel model, LevelRange range)
    {
        var count = Math.Min(range.Count, MostLevels);
        int[] levels =
        [
            .. Enumerable.Range(0, count).Select(i => range.Lowest + (i * (range.Count - 1) / (count - 1))),
        ];
        var byCurve = new Dictionary<LevelCurve, int[]>();
        foreach (var (n, curve) in model.Response.Curves.Index().DistinctBy(entry => entry.Item))
        {
            byCurve[curve] = CornerLevels(levels, Array.ConvertAll(levels, level => model.ResponseOf(n, level)));
        }

        Range = range;
        Elements = model.Feeder.Length;
        Blocks = (Elements + Lanes - 1) / Lanes;
        Corners = Math.Max(2, byCurve.Values.Max(corners => corners.Length));
        Levels = new int[Blocks * Corners * Lanes];
        Real = new float[Levels.Length];
        Imaginary = new float[Levels.Length];
        for (var n = 0; n < Elements; n++)
        {
            Fill(model, n, byCurve[model.Response.Curves[n]]);
        }
    }

    public LevelRange Range { get; }

    public int Elements { get; }

    public int Blocks { get; }

    public int Corners { get; }

    /// <summary>The level at each corner, ordered by block, then corner, then element.</summary>
    public int[] Levels { get; }

    /// <summary>The first corner's response, and each other corner's difference from it.</summary>
    public float[] Real { get; }

    /// <inheritdoc cref="Real"/>
    public float[] Imaginary { get; }

    private static int[] CornerLevels(int[] levels, Complex[] responses)
    {
        var corners = new List<int>();
        for (var step = 0; step < Phases; step++)
        {
            // Half a step keeps clear of the tie between all points of a real response.
            var phasor = ComplexMath.Phasor(2 * Math.PI * (step + 0.5) / Phases);
            var farthest = 0;
            for (var i = 1; i < responses.Length; i++)
            {
                if ((responses[i] - responses[farthest]).TimesConjugate(phasor).Real > 0)
                {
                    farthest = i;
                }
            }

            corners.Add(levels[farthest]);
        }

        return [.. corners.Distinct()];
    }

    // A hull with fewer corners than others repeats its first.
    private void Fill(SteeringModel model, int element, int[] levels)
    {
        var first = model.ResponseOf(element, levels[0]);
        for (var corner = 0; corner < Corners; corner++)
        {
            var index = (((element / Lanes * Corners) + corner) * Lanes) + (element % Lanes);
            Levels[index] = levels[corner < levels.Length ? corner : 0];
            var value = corner == 0 ? first : model.ResponseOf(element, Levels[index]) - first;
            Real[index] = (float)value.Real;
            Imaginary[index] = (float)value.Imaginary;
        }
    }
}
