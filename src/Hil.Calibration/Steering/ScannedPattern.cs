using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Hil.Calibration.Measurements;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Steering;

/// <summary>A pattern's powers on the grid of a <see cref="SidelobeScan"/>, with u running fastest.</summary>
internal sealed class ScannedPattern(SidelobeScan.CosineAxis alongU, SidelobeScan.CosineAxis alongV, double[] powers)
{
    /// <summary>The power of a point beyond the horizon.</summary>
    public const double Invisible = -1;

    // A Chebyshev beam falls to its sidelobes' level R at acosh(R) / pi lobes from its peak. A round taper needs more.
    private const double RoundTaperWidening = 1.25;

    /// <summary>The pattern's local maxima.</summary>
    public IReadOnlyList<Lobe> Peaks => field ??= FindPeaks();

    /// <summary>The local maxima that are not within one lobe's width of a beam, strongest first.</summary>
    public IEnumerable<Lobe> Sidelobes(IReadOnlyList<Direction> beams) => Outside(Peaks, beams, 1);

    /// <summary>
    /// Where a search should hold the pattern down: the sidelobes' peaks, then a thinned grid beyond the beams, each
    /// strongest first.
    /// </summary>
    public IEnumerable<Direction> ToWatch(IReadOnlyList<Direction> beams, double ceilingDb)
    {
        var radius = RoundTaperWidening * Math.Max(1, Math.Acosh(Math.Sqrt(Decibels.ToPower(-ceilingDb))) / Math.PI);
        var grid =
            from j in Enumerable.Range(0, alongV.Count)
            where alongV.IsWatched(j)
            from i in Enumerable.Range(0, alongU.Count)
            where alongU.IsWatched(i) && Power(i, j) != Invisible
            select new Lobe(alongU.At(i), alongV.At(j), Power(i, j));

        return Sidelobes(beams).Concat(Outside(grid, beams, radius)).Select(lobe => lobe.Direction);
    }

    private IOrderedEnumerable<Lobe> Outside(IEnumerable<Lobe> points, IReadOnlyList<Direction> beams, double lobes)
    {
        var centres = beams.Select(beam => (beam.U, beam.V)).ToArray();
        double LobesApart(Lobe point, (double U, double V) beam) =>
            double.Hypot((point.U - beam.U) / alongU.Lobe, (point.V - beam.V) / alongV.Lobe);
        var outside = points.Where(point => centres.All(beam => LobesApart(point, beam) > lobes));
        return outside.OrderByDescending(lobe => lobe.Power);
    }

    // The grid's own edge is beyond the horizon, so every visible point has eight neighbours.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Lobe> FindPeaks()
    {
        var peaks = new List<Lobe>();
        var width = alongU.Count;
        for (var point = 0; point < powers.Length; point++)
        {
            var power = powers[point];
            if (power > 0 && power >= powers[point - 1] && power >= powers[point + 1] && IsAboveRows(point, width))
            {
                var inU = ParabolicPeak.Of(powers[point - 1], power, powers[point + 1]);
                var inV = ParabolicPeak.Of(powers[point - width], power, powers[point + width]);
                var u = alongU.At((point % width) + inU.Offset);
                var v = alongV.At((point / width) + inV.Offset);
                peaks.Add(new Lobe(u, v, power + inU.Rise + inV.Rise));
            }
        }

        return peaks;
    }

    private bool IsAboveRows(int point, int width) =>
        powers[point] >= TensorPrimitives.Max<double>(powers.AsSpan(point - width - 1, 3))
        && powers[point] >= TensorPrimitives.Max<double>(powers.AsSpan(point + width - 1, 3));

    private double Power(int i, int j) => powers[(j * alongU.Count) + i];

    /// <summary>A point of the pattern, at its direction cosines.</summary>
    internal sealed record Lobe(double U, double V, double Power)
    {
        public Direction Direction => Direction.FromCosines(U, V);
    }

    /// <summary>
    /// The top of the parabola through three powers: its offset in steps, and its rise over the middle one.
    /// </summary>
    private readonly record struct ParabolicPeak(double Offset, double Rise)
    {
        public static ParabolicPeak Of(double before, double middle, double after)
        {
            var curvature = (2 * middle) - before - after;
            if (before == Invisible || after == Invisible || curvature <= 0)
            {
                return default;
            }

            var offset = (after - before) / (2 * curvature);
            return new ParabolicPeak(offset, (after - before) * offset / 4);
        }
    }
}
