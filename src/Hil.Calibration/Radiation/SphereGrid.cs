using Hil.Core.Input;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Radiation;

/// <summary>
/// Directions as rings around an axis, with the solid angle and the neighbours of each. The axis is z for a grid of
/// theta and phi, and y for one of azimuth and elevation.
/// </summary>
internal sealed class SphereGrid
{
    // A gap in a ring was left out, and is no step of the grid, when it exceeds both this angle and this many steps.
    private const double LeastHoleDeg = 45;
    private const double LeastHoleSteps = 1.5;

    // Scattered directions, and the two halves of one cut, put at most two on a ring.
    private const double FewestPerRing = 2;

    // A ring covers the pole when it is within this many steps of it, and goes all the way round but for rounding.
    private const double MostStepsToPole = 0.75;
    private const double WholeRingRadians = 1.99 * Math.PI;

    private SphereGrid(List<List<RingPosition>> rings)
    {
        var nodes = rings.ConvertAll(AddRing);
        var polar = rings.ConvertAll(ring => double.DegreesToRadians(ring[0].Polar));
        var shares = nodes.ConvertAll(ring => ring.Sum(node => node.Arc) / (2 * Math.PI));
        for (var r = 0; r + 1 < rings.Count; r++)
        {
            Join(nodes[r], nodes[r + 1]);
            Join(nodes[r + 1], nodes[r]);
            AddBand(nodes[r], polar[r], polar[r + 1] - polar[r], shares[r + 1]);
            AddBand(nodes[r + 1], polar[r + 1], polar[r + 1] - polar[r], shares[r]);
        }

        AddCap(nodes[0], polar[0], polar[1] - polar[0]);
        AddCap(nodes[^1], Math.PI - polar[^1], polar[^1] - polar[^2]);
    }

    /// <summary>The different directions.</summary>
    public List<Node> Nodes { get; } = [];

    public static SphereGrid Of(IReadOnlyList<Direction> directions)
    {
        var vectors = directions.Select(d => Vector3D.FromAngles(d.Theta.Radians, d.Phi.Radians)).ToArray();
        var aroundZ = Lobes.GroupByAngle(vectors.Select((v, i) => RingPosition.Of(i, v.Z, v.X, v.Y)), position =>
            position.Polar
        );
        var aroundY = Lobes.GroupByAngle(vectors.Select((v, i) => RingPosition.Of(i, v.Y, v.Z, v.X)), position =>
            position.Polar
        );
        var rings = aroundY.Count < aroundZ.Count ? aroundY : aroundZ;
        var grid = rings.Count > 1 ? new SphereGrid(rings) : null;
        var isScattered = grid?.Nodes.Count <= FewestPerRing * rings.Count;
        if (grid is null || isScattered || grid.Nodes.All(node => node.SolidAngle == 0))
        {
            throw new InputException(
                Invariant($"The {directions.Count} directions cover no solid angle; ")
                    + "they must form a grid of theta and phi, or of azimuth and elevation."
            );
        }

        return grid;
    }

    private static bool IsPole(double polarDeg) => Math.Abs(Math.IEEERemainder(polarDeg, 180)) < Lobes.SameAngle;

    // The trapezoid rule on power times sin(polar). At a pole that product is zero but its slope is not, and the
    // Euler-Maclaurin term, step^2 / 12, makes up for it.
    private static void AddBand(Node[] ring, double polar, double step, double shareOfOtherRing)
    {
        foreach (var node in ring)
        {
            node.SolidAngle += IsPole(double.RadiansToDegrees(polar))
                ? 2 * Math.PI * shareOfOtherRing * step * step / 12
                : node.Arc * Math.Sin(polar) * step / 2;
        }
    }

    // A grid that steps over a pole covers it too.
    private static void AddCap(Node[] ring, double fromPole, double step)
    {
        if (fromPole > MostStepsToPole * step || ring.Sum(node => node.Arc) < WholeRingRadians)
        {
            return;
        }

        foreach (var node in ring)
        {
            node.SolidAngle += node.Arc * (1 - Math.Cos(fromPole));
        }
    }

    private static void Link(Node first, Node second)
    {
        first.Neighbours.Add(second.Index);
        second.Neighbours.Add(first.Index);
    }

    // Each node is next to the nearest one on the other ring.
    private static void Join(Node[] ring, Node[] other)
    {
        var azimuths = Array.ConvertAll(other, node => node.Azimuth);
        foreach (var node in ring)
        {
            var found = Array.BinarySearch(azimuths, node.Azimuth);
            var above = found >= 0 ? found : ~found;
            Node[] nearest = [other[above % other.Length], other[(above + other.Length - 1) % other.Length]];
            double Distance(Node candidate) => Math.Abs(Math.IEEERemainder(candidate.Azimuth - node.Azimuth, 360));
            var next = nearest.MinBy(Distance)!;
            if (other.Length == 1 || double.DegreesToRadians(Distance(next)) <= next.Arc)
            {
                Link(node, next);
            }
        }
    }

    private Node[] AddRing(List<RingPosition> positions)
    {
        var groups = Lobes.GroupByAngle(positions, position => IsPole(position.Polar) ? 0 : position.Azimuth);
        Node ToNode(List<RingPosition> group, int i) =>
            new(Nodes.Count + i, group[0].Azimuth, [.. group.Select(position => position.Sample)]);
        var ring = groups.Select(ToNode).ToArray();
        Nodes.AddRange(ring);

        double NextAzimuth(int i) => i + 1 < ring.Length ? ring[i + 1].Azimuth : ring[0].Azimuth + 360;
        var gaps = ring.Select((node, i) => NextAzimuth(i) - node.Azimuth).ToArray();
        var usualGap = gaps.Order().ElementAt((gaps.Length - 1) / 2);
        var longest = Math.Min(180 - Lobes.SameAngle, Math.Max(LeastHoleDeg, LeastHoleSteps * usualGap));
        foreach (var i in Enumerable.Range(0, ring.Length).Where(i => gaps[i] <= longest))
        {
            var next = ring[(i + 1) % ring.Length];
            ring[i].Arc += double.DegreesToRadians(gaps[i]) / 2;
            next.Arc += double.DegreesToRadians(gaps[i]) / 2;
            Link(ring[i], next);
        }

        return ring;
    }

    /// <summary>One direction, with the indices of its samples in the list that was given.</summary>
    internal sealed record Node(int Index, double Azimuth, int[] Samples)
    {
        /// <summary>Its share of its ring, in radians.</summary>
        public double Arc { get; set; }

        public double SolidAngle { get; set; }

        public List<int> Neighbours { get; } = [];
    }

    /// <summary>A sample's angles from the axis and around it, in degrees.</summary>
    private sealed record RingPosition(int Sample, double Polar, double Azimuth)
    {
        public static RingPosition Of(int sample, double along, double first, double second)
        {
            var azimuth = double.RadiansToDegrees(Math.Atan2(second, first));
            var polar = double.RadiansToDegrees(Math.Atan2(double.Hypot(first, second), along));
            return new(sample, polar, azimuth < Lobes.SameAngle - 180 ? azimuth + 360 : azimuth);
        }
    }
}
