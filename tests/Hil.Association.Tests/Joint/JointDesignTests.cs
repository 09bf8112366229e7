using Hil.Association.Patterns;
using Hil.Association.Rates;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Microsoft.Extensions.Time.Testing;
using UnitsNet;

namespace Hil.Association.Tests.Joint;

public sealed class JointDesignTests
{
    public static TheoryData<int> Seeds => Halls.Seeds(30);

    // The floors are what a general-purpose optimiser reaches on the same problem.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(null, 4, 1.10, 1.33)]
    [InlineData(2, 4, 0.85, 1.20)]
    [InlineData(null, 1, 0, 2.25)]
    public void The_papers_hall_reaches_its_targets(int? levels, double fairness, double minimum, double mean)
    {
        var draws = Enumerable
            .Range(0, 20)
            .Select(seed =>
                Associator
                    .Decide(Halls.Paper(seed, levels), Halls.Joint with { Fairness = fairness, Threads = 1 })
                    .Rates
            )
            .ToArray();

        Assert.InRange(draws.Average(rates => rates.Min()), 1.1 * minimum, 10);
        Assert.InRange(draws.Average(rates => rates.Average()), 1.1 * mean, 10);
    }

    [Theory]
    [InlineData(2, CouplingKind.Fixed, false)]
    [InlineData(2, CouplingKind.PatternDependent, false)]
    [InlineData(null, CouplingKind.PatternDependent, false)]
    [InlineData(16, CouplingKind.Fixed, true)]
    [InlineData(4096, null, true)]
    public void An_imperfect_surface_that_is_known_costs_little(int? levels, CouplingKind? coupling, bool resonant)
    {
        var hall = Halls
            .Paper(1, levels)
            .Imperfect(coupling, resonant ? Halls.Resonant(Math.Min(levels.Value, 1025)) : null);

        var (joint, paper) = (Associator.Decide(hall, Halls.Joint).Rates, Associator.Decide(hall).Rates);

        Assert.InRange(joint.Min(), Math.Max(0.85, 3 * paper.Min()), 10);
        Assert.InRange(joint.Average(), Math.Max(1.25, paper.Average()), 10);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_hall_gets_valid_sets_drives_on_its_levels_and_no_less_than_the_start(int seed)
    {
        var (levels, fairness) = (new int?[] { null, 2, 16 }[seed % 3], new[] { 0, 0.5, 4, 20, 100 }[seed % 5]);
        var hall = HallState
            .FromModel(Halls.Uneven(seed, aps: 1 + (seed % 7), uavs: 1 + (seed % 4), levels))
            .WithAps((ap, _) => ap with { ReceiverNoise = Power.FromWatts(seed % 4 == 3 ? 1e-6 : 0) });

        var decision = Associator.Decide(hall, Halls.Joint with { Fairness = fairness });

        Assert.Equal(
            hall.Scenario.Uavs.Select(uav => uav.ServingAps),
            decision.Serving.Select(set => set.Distinct().Count())
        );
        Assert.All(decision.Drives.Zip(decision.Patterns), ap =>
            Assert.Equal(ap.Second.ToDrives(levels ?? 65_536), ap.First, (a, b) =>
                Math.Abs(a - b) <= (levels is null ? 1e-5 : 0)
            )
        );
        var start = Associator.Decide(hall, new AssociationOptions { Patterns = PatternMethod.Equal }).Rates;
        Assert.True(
            decision.Rates.Select(rate => rate / start.Min()).FairMean(fairness)
                >= 0.9999 * start.Select(rate => rate / start.Min()).FairMean(fairness)
        );
    }

    [Fact]
    public void One_stream_at_one_AP_gets_the_best_pattern_there_is()
    {
        var hall = HallState.FromModel(
            Halls.Parse(
                """
                surface = { columns = 4, rows = 3, levels = 2 }
                radio.noise_power = 1e-9
                ap = [{ position = [0, 0, 8] }]
                uav = [{ antennas = [[3, 2, 1]], serving_aps = 1 }]
                """
            )
        );

        var decision = Associator.Decide(hall, Halls.Joint);

        var best = Enumerable
            .Range(1, 4095)
            .Max(mask =>
                UplinkRates.Of(
                    hall,
                    decision with
                    {
                        Drives =
                        [
                            [.. Enumerable.Range(0, 12).Select(n => (double)((mask >> n) & 1))],
                        ],
                    }
                )[0]
            );
        Assert.InRange(decision.Rates[0], 0.99 * best, best);
    }

    [Fact]
    public void More_fairness_trades_mean_rate_for_minimum_rate()
    {
        var rates = new[] { 0, 1, 4, 32 }
            .Select(fairness => Associator.Decide(Halls.Paper(2), Halls.Joint with { Fairness = fairness }).Rates)
            .ToArray();

        Assert.Equal(rates, rates.OrderBy(draw => draw.Min()));
        Assert.Equal(rates, rates.OrderByDescending(draw => draw.Average()));
    }

    [Fact]
    public void Allowing_for_calibration_error_protects_the_weakest_UAV()
    {
        var (hall, random) = (Halls.Paper(), new Random(0));
        var truth = hall.WithAps(
            (ap, _) =>
                ap with
                {
                    Response = ap.Response with
                    {
                        Feeder = [.. ap.Response.Feeder.Select(g => g * (1 + random.NextComplexGaussian(0.01)))],
                    },
                }
        );

        double Minimum(double uncertainty) =>
            UplinkRates
                .Of(
                    truth,
                    Associator.Decide(hall.WithAps((ap, _) => ap with { Uncertainty = uncertainty }), Halls.Joint)
                )
                .Min();

        Assert.InRange(Minimum(0.1), Math.Max(0.85, 2 * Minimum(0)), 10);
    }

    [Fact]
    public void Allowing_for_flight_protects_the_weakest_UAV_between_the_moments()
    {
        var scenario = Halls.Parse("");
        var between = HallState.FromModel(scenario, TimeSpan.FromSeconds(0.375));

        double Minimum(params TimeSpan[] later) =>
            UplinkRates
                .Of(between, Associator.Decide(HallState.FromModel(scenario, default, later), Halls.Joint))
                .Min();

        Assert.InRange(
            Minimum(TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(0.5)),
            Math.Max(0.8, 2 * Minimum()),
            10
        );
    }

    [Fact]
    public void A_warm_start_never_loses_what_it_had_and_survives_the_loss_of_an_AP()
    {
        var hall = Halls.Paper(levels: 2);
        var first = Associator.Decide(hall, Halls.Joint);
        var lost = first.Serving[0][0];

        var again = Associator.Decide(hall with { Previous = first }, Halls.Joint);
        var without = Associator.Decide(
            hall.WithAps((ap, l) => ap with { Available = l != lost }) with
            {
                Previous = first,
            },
            Halls.Joint
        );

        Assert.True(again.Rates.FairMean() >= first.Rates.FairMean() - 1e-5);
        Assert.All(without.Serving, set => Assert.Equal(4, set.Except([lost]).Count()));
        Assert.InRange(without.Rates.FairMean(), 0.8 * first.Rates.FairMean(), 10);
    }

    [Fact]
    public void A_UAV_that_nobody_hears_does_not_stall_the_others()
    {
        var hall = Halls
            .Paper()
            .WithAps(
                (ap, _) =>
                    ap with
                    {
                        Arrivals = [.. ap.Arrivals.Select((wave, s) => s < 4 ? wave with { Amplitude = 0 } : wave)],
                    }
            );

        var rates = Associator.Decide(hall, Halls.Joint).Rates;

        Assert.Equal(0, rates[0]);
        Assert.InRange(rates.Skip(1).Min(), 1, 10);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_threads()
    {
        var hall = Halls.Paper(levels: 2).Imperfect();

        Assert.Equal(
            Associator.Decide(hall, Halls.Joint with { Threads = 1 }).Rates,
            Associator.Decide(hall, Halls.Joint with { Threads = 5 }).Rates
        );
    }

    [Fact]
    public void A_deadline_gives_the_best_so_far_on_the_levels()
    {
        var hall = Halls.Paper(levels: 2);

        // The clock moves only when it is read, about once a step.
        Decision Within(int readings) =>
            Associator.Decide(
                hall,
                Halls.Joint with
                {
                    Threads = 1,
                    Deadline = TimeSpan.FromSeconds(readings),
                    Clock = new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromSeconds(1) },
                }
            );

        var (none, some, all) = (Within(0), Within(60), Associator.Decide(hall, Halls.Joint));
        Assert.Equal(
            Associator.Decide(hall, new AssociationOptions { Patterns = PatternMethod.Equal }).Rates,
            none.Rates
        );
        Assert.InRange(some.Rates.FairMean(), 0.75 * all.Rates.FairMean(), 0.999 * all.Rates.FairMean());
        Assert.All(some.Drives.SelectMany(drives => drives), drive => Assert.True(drive is 0 or 1));
    }

    [Fact]
    public void Cancellation_stops_it() =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Associator.Decide(Halls.Paper(), Halls.Joint, new CancellationToken(canceled: true))
        );
}
