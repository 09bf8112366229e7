using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Calibration.Steering;

/// <summary>
/// The convex outline of each element's responses in the complex plane. The strongest beam of an additive model uses
/// only its corners. Each table is indexed by corner, anticlockwise, and then by element, in whole vectors.
/// </summary>
internal sealed class ResponseOutlines
{
    // The corners are the responses farthest along this many phases, which loses at most 1 - cos(pi / 64), or 0.01 dB.
    private const int Phases = 64;

    // A stored curve has no more knots over the measured levels.
    private const int MostLevels = 513;

    public ResponseOutlines(SteeringModel model, LevelRange range)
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
        Width = RowMatrix<float>.Padded(Elements);
        Corners =
        [
            .. Enumerable.Range(0, byCurve.Values.Max(corners => corners.Length)).Select(_ => new Corner(Width)),
        ];
        for (var n = 0; n < Elements; n++)
        {
            Fill(model, n, byCurve[model.Response.Curves[n]]);
        }
    }

    public LevelRange Range { get; }

    public int Elements { get; }

    /// <summary>The elements, rounded up to whole vectors.</summary>
    public int Width { get; }

    public Corner[] Corners { get; }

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
                farthest = (responses[i] - responses[farthest]).TimesConjugate(phasor).Real > 0 ? i : farthest;
            }

            corners.Add(levels[farthest]);
        }

        return [.. corners.Distinct()];
    }

    // An outline with fewer corners than others repeats its first, with no edge.
    private void Fill(SteeringModel model, int element, int[] levels)
    {
        foreach (var (k, corner) in Corners.Index())
        {
            var own = k < levels.Length ? k : 0;
            var response = model.ResponseOf(element, levels[own]);
            var edge = model.ResponseOf(element, levels[(own + 1) % levels.Length]) - response;
            corner.Level[element] = levels[own];
            corner.Real[element] = (float)response.Real;
            corner.Imaginary[element] = (float)response.Imaginary;
            corner.EdgeReal[element] = k == own ? (float)edge.Real : 0;
            corner.EdgeImaginary[element] = k == own ? (float)edge.Imaginary : 0;
            corner.Normal[element] = BinaryAngle.FromRadians(edge.Phase - (Math.PI / 2));
        }
    }

    /// <summary>One corner of every element, and the edge from it to the next.</summary>
    internal sealed class Corner(int width)
    {
        public int[] Level { get; } = new int[width];

        public float[] Real { get; } = new float[width];

        public float[] Imaginary { get; } = new float[width];

        public float[] EdgeReal { get; } = new float[width];

        public float[] EdgeImaginary { get; } = new float[width];

        /// <summary>The <see cref="BinaryAngle"/> of the edge's outward normal.</summary>
        public uint[] Normal { get; } = new uint[width];
    }
}
