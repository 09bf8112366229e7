using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Association.Studies;

/// <summary>
/// Derives from any scenario the variations that the paper's studies sweep, whether its UAVs are drawn from a fleet or
/// listed.
/// </summary>
internal static class ScenarioVariations
{
    private static readonly int[] FurtherAps = [0, 1, 2, 4, 6];

    /// <summary>
    /// The numbers of UAVs to try: from a third of a fleet to twice it, or from a sixth of a list to all of it.
    /// </summary>
    public static IEnumerable<int> UavCounts(this Scenario scenario) =>
        Enumerable
            .Range(1, 6)
            .Select(i => (int)Math.Ceiling(scenario.Uavs.Count * i / (scenario.Fleet is null ? 6.0 : 3.0)))
            .Distinct();

    public static Scenario WithUavs(this Scenario scenario, int count) =>
        scenario.Fleet is { } fleet
            ? (scenario with { Fleet = fleet with { Count = count } }).Redraw(scenario.Seed)
            : scenario with
            {
                Uavs = [.. scenario.Uavs.Take(count)],
            };

    /// <summary>Up to five sizes of serving set to try, starting at the most antennas of any UAV.</summary>
    public static IEnumerable<int> ServingCounts(this Scenario scenario)
    {
        var least = scenario.Uavs.Max(uav => uav.Antennas.Count);
        var most = scenario.AccessPoints.Count;
        return FurtherAps.Select(more => Math.Min(least + more, most)).Distinct();
    }

    public static Scenario WithServingAps(this Scenario scenario, int count) =>
        scenario with
        {
            Uavs = [.. scenario.Uavs.Select(uav => uav with { ServingAps = count })],
        };

    public static Scenario WithShadowing(this Scenario scenario, double deviationDb) =>
        scenario.WithoutShadowing() with
        {
            ShadowingDeviationDb = deviationDb,
            Channel = scenario.Channel,
        };

    /// <summary>
    /// The scenario with clusters of this half-width. Listed UAVs have no clusters, so each is scattered about its own
    /// position.
    /// </summary>
    public static Scenario WithSpread(this Scenario scenario, double metres)
    {
        if (scenario.Fleet is { } fleet)
        {
            return (scenario with { Fleet = fleet with { Spread = Length.FromMeters(metres) } }).Redraw(scenario.Seed);
        }

        var random = SeededRandom.Create(scenario.Seed, "spread");
        return scenario with
        {
            Uavs =
            [
                .. scenario.Uavs.Select(uav =>
                    uav.Moved(new Vector3D(random.NextUniform(-1, 1), random.NextUniform(-1, 1), 0) * metres)
                ),
            ],
        };
    }

    /// <summary>The first AP and the first UAV alone, with the UAV's centre at this offset from the AP.</summary>
    public static Scenario SingleLink(this Scenario scenario, Vector3D offset)
    {
        var ap = scenario.AccessPoints[0];
        var uav = scenario.Uavs[0];
        var moved = uav.Moved(Vector3D.From(ap.Position) + offset - Vector3D.Mean(uav.AntennasAt(0)));
        return (scenario with { AccessPoints = [ap], Uavs = [moved], Fleet = null }).WithoutShadowing();
    }

    /// <summary>
    /// The paper's small system, cut from this hall: at most 5 APs of 6 x 6 elements and 4 UAVs of 2 antennas, with J =
    /// 2.
    /// </summary>
    public static Scenario SmallSystem(this Scenario scenario)
    {
        var aps = EvenlySpacedIndices(scenario.AccessPoints.Count, 5);
        var uavs = EvenlySpacedIndices(scenario.Uavs.Count, 4)
            .Select(k => new Uav([.. scenario.Uavs[k].Antennas.Take(2)], Math.Min(2, aps.Length))
            {
                ShadowingDb = Array.ConvertAll(aps, l => scenario.ShadowingDb(k)[l]),
            });
        return (
            scenario with
            {
                AccessPoints = Array.ConvertAll(aps, l => scenario.AccessPoints[l]),
                Uavs = [.. uavs],
                Fleet = null,
            }
        ).WithSurfaces(surface => surface.WithLayout(AtMostSixBySix(surface.Aperture)));
    }

    private static int[] EvenlySpacedIndices(int count, int most) =>
        [.. Enumerable.Range(0, most).Select(i => ((2 * i) + 1) * count / (2 * most)).Distinct()];

    private static ElementLayout AtMostSixBySix(RectangularGrid grid) =>
        ElementLayout.Grid(
            Math.Min(grid.Columns, 6),
            Math.Min(grid.Rows, 6),
            Length.FromMeters(grid.PitchX),
            Length.FromMeters(grid.PitchY)
        );
}
