using System.Numerics;
using Hil.Association.Patterns;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Association.Tests;

/// <summary>Halls and surfaces for the tests.</summary>
internal static class Halls
{
    public static AssociationOptions Joint { get; } = new() { Patterns = PatternMethod.Joint };

    public static Scenario Parse(string toml, int seed = 0) => ScenarioFile.Parse(toml, "test").Scenario.Redraw(seed);

    public static HallState Paper(int seed = 0, int? levels = null) =>
        HallState.FromModel(Parse(levels is null ? "" : Invariant($"[surface]\nlevels = {levels}"), seed));

    /// <summary>Every AP and every UAV differs in size, power and serving count.</summary>
    public static Scenario Uneven(int seed, int aps = 5, int uavs = 4, int? levels = null)
    {
        var random = new Random(seed);
        AccessPoint Ap(int _) =>
            new(
                Position.FromMeters(random.NextUniform(0, 20), random.NextUniform(0, 20), random.NextUniform(6, 10)),
                new(
                    random.Next(3, 9),
                    random.Next(1, 7),
                    Length.FromMeters(random.NextUniform(0.004, 0.012)),
                    Length.FromMeters(0.025),
                    levels,
                    (Length.FromMeters(-0.01), Length.FromMeters(0.003))
                ),
                Power.FromWatts(random.NextUniform(1e-12, 1e-10))
            );
        Uav Uav(int _)
        {
            var (x, y, count) = (
                random.NextUniform(0, 20),
                random.NextUniform(0, 20),
                random.Next(1, Math.Min(aps, 3) + 1)
            );
            var antennas = Enumerable
                .Range(0, count)
                .Select(m => new Antenna(
                    Position.FromMeters(x + (0.06 * m), y, 2),
                    Power.FromWatts(random.NextUniform(0.01, 0.2))
                ));
            return new Uav([.. antennas], random.Next(count, Math.Min(aps, 4) + 1));
        }

        return new Scenario([.. Enumerable.Range(0, aps).Select(Ap)], [.. Enumerable.Range(0, uavs).Select(Uav)])
        {
            Seed = seed,
        };
    }

    public static HallState WithAps(this HallState hall, Func<ApState, int, ApState> change) =>
        hall with
        {
            Aps = [.. hall.Aps.Select(change)],
        };

    /// <summary>Feeder errors, off-state and direct leakage, dead and stuck elements, and coupling.</summary>
    public static HallState Imperfect(
        this HallState hall,
        CouplingKind? coupling = CouplingKind.Fixed,
        LevelCurve curve = null
    ) =>
        hall.WithAps(
            (ap, l) =>
            {
                var (random, surface) = (new Random(l), ap.Response.Surface);
                var (live, nearest) = (
                    curve ?? new LevelCurve([Complex.FromPolarCoordinates(0.1, l), 1]),
                    Complex.FromPolarCoordinates(0.08, 2 * l)
                );
                LevelCurve[] curves =
                [
                    .. ap.Response.Curves.Select(
                        (_, n) => random.NextDouble() < 0.03 ? LevelCurve.Constant(n % 3 == 0 ? 1 : 0) : live
                    ),
                ];
                return ap with
                {
                    Response = new SurfaceResponse(
                        surface,
                        [.. ap.Response.Feeder.Select(g => g * (1 + random.NextComplexGaussian(0.05)))],
                        curves
                    )
                    {
                        Leakage = 0.02,
                        Coupling = coupling is { } kind
                            ? new MutualCoupling(surface, kind, (dx, dy) =>
                                (dx * dx) + (dy * dy) is > 0 and < 9 and var square ? nearest / square : 0
                            )
                            : null,
                    },
                };
            }
        );

    /// <summary>An element whose phase turns by 80 degrees as it comes into resonance.</summary>
    public static LevelCurve Resonant(int knots) =>
        new(Enumerable.Range(0, knots).Select(i => 1 / new Complex(1, 6 * Math.Pow(1 - (i / (knots - 1.0)), 1.5))));

    public static double FairMean(this IEnumerable<double> rates, double fairness = 4) =>
        Math.Pow(rates.Average(rate => Math.Pow(rate, 1 - fairness)), 1 / (1 - fairness));

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, count)];
}
