using System.Diagnostics;
using System.Numerics;
using Hil.Association;
using Hil.Association.Patterns;
using Hil.Core.Channels.Rooms;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Association;

/// <summary>How the cost of a decision grows with the hall, and what a warm-started interval costs.</summary>
internal static class SpeedBenchmark
{
    private static readonly AssociationOptions Joint = new() { Patterns = PatternMethod.Joint };

    public static Task ScalingAsync(string[] args)
    {
        var (small, large) = (Scenario.PaperHall(), Tiled(Scenario.PaperHall(), 10));
        Console.WriteLine(
            "L x K x M x N grows 100 times.\n\n| method | 16 APs, 24 UAVs | 160 APs, 240 UAVs | time grows | "
                + "allocation grows | large hall's minimum, mean |\n| --- | --- | --- | --- | --- | --- |"
        );
        (string Name, AssociationOptions Options, Room? Room)[] cases =
        [
            ("Algorithm 1", new AssociationOptions(), null),
            ("joint", Joint, null),
            ("Algorithm 1, in a room", new AssociationOptions(), new Room()),
            ("joint, in a room", Joint, new Room()),
        ];
        foreach (var (name, options, room) in cases)
        {
            var reach = large.AccessPoints.Max(ap => Math.Max(ap.Position.X.Meters, ap.Position.Y.Meters)) + 5;
            small = small with { Channel = room };
            large = large with { Channel = room is null ? null : room with { Size = new Vector3D(reach, reach, 12) } };
            WarmUp(() => Associator.Decide(HallState.FromModel(small), options));
            Decision? last = null;
            var (before, after) = (
                Cost(9, _ => Associator.Decide(HallState.FromModel(small), options)),
                Cost(3, _ => last = Associator.Decide(HallState.FromModel(large), options))
            );
            Console.WriteLine(
                $"| {name} | {before.Ms:F1} ms, {before.Megabytes:F0} MB | "
                    + $"{after.Ms:F0} ms, {after.Megabytes:F0} MB | {after.Ms / before.Ms:F0} | "
                    + $"{after.Megabytes / before.Megabytes:F0} | {last!.Rates.Min():F3}, {last.Rates.Average():F3} |"
            );
        }

        return Task.CompletedTask;
    }

    public static Task WarmStartAsync(string[] args)
    {
        Console.WriteLine(
            "| surfaces | moments | cold, ms | warm, ms | warm minimum, mean |\n| --- | --- | --- | --- | --- |"
        );
        (string Name, int? Levels, CouplingKind? Coupling, int Moments)[] cases =
        [
            ("continuous", null, null, 1),
            ("two levels", 2, null, 1),
            ("two levels, leakage, fixed coupling", 2, CouplingKind.Fixed, 1),
            ("two levels, leakage, fixed coupling", 2, CouplingKind.Fixed, 3),
            ("two levels, leakage, pattern-dependent coupling", 2, CouplingKind.PatternDependent, 1),
        ];
        foreach (var (name, levels, coupling, moments) in cases)
        {
            var scenario = ScenarioFile.Parse(levels is null ? "" : $"surface.levels = {levels}", name).Scenario;
            var response = Response(SurfaceResponse.Nominal(scenario.AccessPoints[0].Surface), coupling);
            Decision Decide(int interval, Decision? previous)
            {
                var time = scenario.StartOf(interval);
                var hall = HallState.FromModel(
                    scenario,
                    time,
                    Enumerable.Range(1, moments - 1).Select(i => time + (scenario.StartOf(1) * i / (moments - 1)))
                );
                return Associator.Decide(
                    hall with
                    {
                        Previous = previous,
                        Aps = [.. hall.Aps.Select(ap => ap with { Response = response })],
                    },
                    Joint
                );
            }

            WarmUp(() => Decide(0, null));
            List<Decision> flight = [Decide(0, null)];
            var (cold, warm) = (
                Cost(5, interval => Decide(interval, null)),
                Cost(7, interval => flight.Add(Decide(interval + 1, flight[^1])))
            );
            Console.WriteLine(
                $"| {name} | {moments} | {cold.Ms:F0} | {warm.Ms:F0} | "
                    + $"{flight.Skip(1).Average(d => d.Rates.Min()):F2}, "
                    + $"{flight.Skip(1).Average(d => d.Rates.Average()):F2} |"
            );
        }

        return Task.CompletedTask;
    }

    private static SurfaceResponse Response(SurfaceResponse ideal, CouplingKind? coupling) =>
        coupling is not { } kind
            ? ideal
            : ideal with
            {
                Curves =
                [
                    .. Enumerable.Repeat(new LevelCurve([Complex.FromPolarCoordinates(0.1, 1), 1]), ideal.Curves.Count),
                ],
                Coupling = new MutualCoupling(ideal.Surface, kind, (dx, dy) =>
                    (dx * dx) + (dy * dy) is > 0 and var square
                        ? Complex.FromPolarCoordinates(0.08 / square, -Math.Sqrt(square))
                        : 0
                ),
            };

    /// <summary>Copies of the hall, five to a row.</summary>
    private static Scenario Tiled(Scenario hall, int copies)
    {
        IEnumerable<Position> Copies(Position p) =>
            Enumerable
                .Range(0, copies)
                .Select(i => (Vector3D.From(p) + new Vector3D(40 * (i % 5), 30 * (i / 5), 0)).ToPosition());
        var fleet = hall.Fleet! with
        {
            Count = hall.Fleet.Count * copies,
            Clusters = [.. hall.Fleet.Clusters.SelectMany(Copies)],
        };
        return (
            hall with
            {
                Fleet = fleet,
                AccessPoints =
                [
                    .. hall.AccessPoints.SelectMany(ap => Copies(ap.Position).Select(p => ap with { Position = p })),
                ],
            }
        ).Redraw(0);
    }

    // Long enough for the runtime to finish optimising.
    private static void WarmUp(Action action)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 3;)
        {
            action();
        }
    }

    /// <summary>The median time, and the mean of all that is allocated, which bounds what is held.</summary>
    private static (double Ms, double Megabytes) Cost(int runs, Action<int> action)
    {
        var bytes = GC.GetTotalAllocatedBytes(precise: true);
        var milliseconds = Enumerable
            .Range(0, runs)
            .Select(run =>
            {
                var clock = Stopwatch.StartNew();
                action(run);
                return clock.Elapsed.TotalMilliseconds;
            })
            .Median();
        return (milliseconds, (GC.GetTotalAllocatedBytes(precise: true) - bytes) / 1e6 / runs);
    }
}
