using Hil.Core.Surfaces;

namespace Hil.Calibration.Optimising;

/// <summary>
/// The levels that a search uses. Inside the search a pattern is an array of indices into them. An element responds to
/// its drive d as u(d) = d - 1/2 + sum of a_k sin(k pi d), with complex a_k that all elements share.
/// </summary>
internal sealed class LevelSet
{
    // On a resonant element's half circle, 33 evenly spread levels lose under 0.01 dB against all of them.
    private const int MostLevels = 33;
    private const int MostShapes = 8;

    private readonly ushort[] _levels;

    public LevelSet(int highestLevel)
    {
        var count = Math.Min(highestLevel + 1, MostLevels);
        _levels =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => (ushort)Math.Round((double)index * highestLevel / (count - 1))),
        ];
        var drives = Array.ConvertAll(_levels, level => (double)level / highestLevel);
        Line = Array.ConvertAll(drives, drive => drive - 0.5);
        double[] Shape(int order) => Array.ConvertAll(drives, drive => Math.Sin(order * Math.PI * drive));
        Shapes = [.. Enumerable.Range(1, Math.Min(count - 2, MostShapes)).Select(Shape)];
    }

    public int Count => _levels.Length;

    public byte Highest => (byte)(Count - 1);

    /// <summary>d - 1/2 at each level.</summary>
    public double[] Line { get; }

    /// <summary>For each k, sin(k pi d) at each level. Two levels have none.</summary>
    public double[][] Shapes { get; }

    public Pattern ToPattern(byte[] indices) => new(Array.ConvertAll(indices, index => _levels[index]));
}
