using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Radiation;

/// <summary>The figures of a radiation pattern that was sampled on a grid of two angles.</summary>
public sealed record SphereMetrics
{
    private SphereMetrics() { }

    /// <summary>The direction of the strongest sample, as it was given.</summary>
    public Direction Peak { get; private init; }

    /// <summary>The peak's power in dB, in the unit of the powers.</summary>
    public double PeakDb { get; private init; }

    /// <summary>
    /// The strongest sample of any other lobe relative to the peak, so negative. Null when there is none.
    /// </summary>
    public double? SidelobeDb { get; private init; }

    /// <summary>
    /// 4 pi times the peak over the integral of the power. Nothing is taken to radiate outside the grid, so a grid that
    /// misses some power overstates it.
    /// </summary>
    public double DirectivityDbi { get; private init; }

    /// <summary>The share of the front hemisphere's solid angle that the grid covers, from 0 to 1.</summary>
    public double CoveredShare { get; private init; }

    /// <summary>Whether a sample next to the peak is below half power, so that the figures cannot be trusted.</summary>
    public bool IsCoarse { get; private init; }

    /// <summary>Finds the figures. The powers at a repeated direction are averaged.</summary>
    /// <param name="directions">
    /// A grid of theta and phi, or of azimuth and elevation, in any order. Theta may be negative.
    /// </param>
    /// <param name="powers">Linear, one for each direction.</param>
    /// <exception cref="InputException">The directions form no grid, or a value is impossible.</exception>
    public static SphereMetrics Of(IReadOnlyList<Direction> directions, IReadOnlyList<double> powers)
    {
        Lobes.RequireSamples(directions.Count, directions.Select(d => d.Theta.Degrees + d.Phi.Degrees), powers);
        var grid = SphereGrid.Of(directions);
        double[] atNodes = [.. grid.Nodes.Select(node => node.Samples.Average(sample => powers[sample]))];
        var radiated = grid.Nodes.Zip(atNodes, (node, power) => node.SolidAngle * power).Sum();
        var peak = Array.IndexOf(atNodes, atNodes.Max());
        var peakDb = Decibels.OfPower(atNodes[peak]);
        var sidelobe = Lobes.HighestSidelobe(atNodes, peak, node => grid.Nodes[node].Neighbours);
        return new SphereMetrics
        {
            Peak = directions[grid.Nodes[peak].Samples.Min()],
            PeakDb = peakDb,
            SidelobeDb = sidelobe is { } lobe ? Decibels.OfPower(atNodes[lobe]) - peakDb : null,
            DirectivityDbi = peakDb - Decibels.OfPower(radiated / (4 * Math.PI)),
            CoveredShare = FrontShare(grid, directions),
            IsCoarse = grid.Nodes[peak].Neighbours.Any(node => atNodes[node] < atNodes[peak] / 2),
        };
    }

    private static double FrontShare(SphereGrid grid, IReadOnlyList<Direction> directions)
    {
        int Side(SphereGrid.Node node) => Math.Sign(Math.Round(Math.Cos(directions[node.Samples[0]].Theta.Radians), 6));

        // Where the grid goes on behind the surface, half of a cell on the horizon lies there.
        var horizonShare = grid.Nodes.Any(node => Side(node) < 0) ? 0.5 : 1;
        var inFront = grid.Nodes.Where(node => Side(node) > 0).Sum(node => node.SolidAngle);
        var onHorizon = grid.Nodes.Where(node => Side(node) == 0).Sum(node => node.SolidAngle);
        return Math.Min(1, (inFront + (horizonShare * onHorizon)) / (2 * Math.PI));
    }
}
