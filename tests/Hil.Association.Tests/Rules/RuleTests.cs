using System.Numerics;
using Hil.Association.Rules;
using Hil.Core.Input;
using MathNet.Numerics.LinearAlgebra;
using NSubstitute;
using UnitsNet;

namespace Hil.Association.Tests.Rules;

public sealed class RuleTests
{
    public static TheoryData<AssociationRule> Rules => [.. Enum.GetValues<AssociationRule>()];

    [Theory]
    [MemberData(nameof(Rules))]
    public void An_AP_that_has_dropped_out_serves_nobody_and_J_shrinks_to_what_is_left(AssociationRule rule)
    {
        var hall = Halls
            .Paper()
            .WithAps((ap, l) => l is 2 or 7 or 9 ? ap : ap with { Available = false, Arrivals = [] });

        var decision = Associator.Decide(hall, new AssociationOptions { Rule = rule });

        Assert.All(decision.Serving, set => Assert.Equal([2, 7, 9], set.Order()));
        Assert.All(decision.Rates, rate => Assert.True(rate > 0));
        Assert.All(decision.Drives[0].Concat(decision.Scores[0]), value => Assert.Equal(0, value));
    }

    [Fact]
    public void Readings_decide_the_scores_with_or_without_phase_and_a_tie_goes_to_the_lower_index()
    {
        var hall = HallState.FromModel(
            Halls.Parse("fleet = { count = 2, antennas = 1, power = 1 }\nassociation.serving_aps = 3")
        );
        Sounding Reading(Complex first) => new([first, 1], Power.FromWatts(1));

        var decision = Associator.Decide(
            hall.WithAps(
                (ap, l) => ap with { Probes = l == 9 ? [Reading(2), Reading(new Complex(0, 4))] : [Reading(1)] }
            )
        );

        Assert.Equal((2 + 8) / 2.0, decision.Scores[9][0], 1e-12);
        Assert.Equal([9, 0, 1], decision.Serving[0]);
    }

    [Fact]
    public void Clsf_grants_the_strongest_links_first_and_Capa_lets_the_least_covered_choose()
    {
        // Both UAVs like AP 0 best, and it has room for one.
        double[][] metric =
        [
            [5, 9],
            [4, 1],
            [1, 0.1],
        ];
        LoadLimitedAssignment Grant(int most) =>
            new(
                metric,
                [
                    [0, 1, 2],
                    [0, 1, 2],
                ],
                [1, 1],
                [most, most],
                loadCap: 1
            );

        Assert.Equal(
            [
                [1],
                [0],
            ],
            Grant(1).ByStrength()
        );
        Assert.Equal(
            [
                [0],
                [1],
            ],
            Grant(1).ByCoverage()
        );
        Assert.Equal(
            [
                [0],
                [1, 2],
            ],
            Grant(2).ByCoverage()
        );
    }

    [Fact]
    public void Capa_stops_at_95_percent_but_never_below_M_even_over_the_cap()
    {
        double[][] metric =
        [
            [96, 96],
            [3, 3],
            [1, 1],
        ];

        Assert.Equal(
            [
                [0],
                [0, 1],
            ],
            new LoadLimitedAssignment(
                metric,
                [
                    [0, 1, 2],
                    [0, 1, 2],
                ],
                [1, 2],
                [3, 3],
                loadCap: 2
            ).ByCoverage()
        );
        Assert.All(
            new LoadLimitedAssignment(
                metric,
                [
                    [0, 1, 2],
                    [0, 1, 2],
                ],
                [2, 2],
                [3, 3],
                loadCap: 1
            ).ByStrength(),
            set => Assert.True(set.Length >= 2)
        );
    }

    [Theory]
    [InlineData(AssociationRule.Capa)]
    [InlineData(AssociationRule.Clsf)]
    public void The_default_cap_is_one_and_a_half_times_the_mean_load(AssociationRule rule)
    {
        var hall = HallState.FromModel(Halls.Parse("fleet.clusters = [[5, 5, 1.5]]"));

        Assert.Equal(
            9,
            Associator
                .Decide(hall, new AssociationOptions { Rule = rule })
                .Serving.SelectMany(set => set)
                .CountBy(l => l)
                .Max(load => load.Value)
        );
    }

    [Fact]
    public void A_link_that_loses_every_packet_is_not_chosen()
    {
        var scenario = Halls.Parse("");
        var best = Associator.Decide(HallState.FromModel(scenario)).Serving[0];
        var lossy = scenario with
        {
            Uavs =
            [
                .. scenario.Uavs.Select(uav =>
                    uav with
                    {
                        PacketLoss = [.. Enumerable.Range(0, 16).Select(l => l == best[0] ? 1.0 : 0.1)],
                    }
                ),
            ],
        };

        Assert.Equal(
            best.Skip(1),
            Associator
                .Decide(HallState.FromModel(lossy), new AssociationOptions { Rule = AssociationRule.PacketLoss })
                .Serving[0]
                .Take(3)
        );
    }

    [Fact]
    public void A_set_stops_growing_at_the_first_AP_past_M_that_adds_too_little()
    {
        var hall = HallState.FromModel(Halls.Parse("fleet.antennas = 2\nassociation.serving_aps = 10"));
        var full = Associator.Decide(hall);

        var adapted = Associator.Decide(hall, new AssociationOptions { MinGain = 0.05 });

        Assert.True(adapted.Serving.DistinctBy(set => set.Count).Count() > 2);
        foreach (var (k, set) in adapted.Serving.Index())
        {
            double Bound(int count) => Math.Log2(1 + full.Serving[k].Take(count).Sum(l => full.Scores[l][k]));
            Assert.Equal(
                full.Serving[k].Take(Math.Max(2, Enumerable.Range(1, 10).Count(j => Bound(j) - Bound(j - 1) >= 0.05))),
                set
            );
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(false)]
    [InlineData(true)]
    public void Hysteresis_cuts_handovers(bool joint)
    {
        var (scenario, options) = (Halls.Parse(""), joint ? Halls.Joint : new AssociationOptions());
        var first = Associator.Decide(HallState.FromModel(scenario), options);
        var later = HallState.FromModel(scenario, TimeSpan.FromSeconds(4)) with { Previous = first };

        int Handovers(double db) =>
            Associator
                .Decide(later, options with { HysteresisDb = db })
                .Serving.Select((set, k) => set.Except(first.Serving[k]).Count())
                .Sum();

        Assert.InRange(Handovers(1), 0, Handovers(0) - 1);
        Assert.Equal(0, Handovers(60));
    }

    [Fact]
    public void The_digital_reference_is_the_top_generalised_eigenvalue()
    {
        var hall = HallState.FromModel(Halls.Uneven(1));
        var (ap, streams) = (hall.Aps[0], hall.Streams);
        var all = CreateMatrix.DenseOfColumnArrays(
            ap.Arrivals.Select(
                (wave, s) =>
                    ap
                        .Response.Surface.Steering(wave.U, wave.V)
                        .Select(phase =>
                            phase * wave.Amplitude * Math.Sqrt(wave.Cosine * streams.Watts[s] / ap.ElementWatts)
                        )
                        .ToArray()
            )
        );

        var sinr = DigitalSinr.At(hall, 0);

        for (var k = 0; k < streams.UavCount; k++)
        {
            var own = all.SubMatrix(0, all.RowCount, streams.First[k], streams.First[k + 1] - streams.First[k]);
            var disturbance =
                all.ConjugateTransposeAndMultiply(all)
                - own.ConjugateTransposeAndMultiply(own)
                + CreateMatrix.DenseIdentity<Complex>(all.RowCount);
            Assert.Equal(1, own.ConjugateTransposeThisAndMultiply(disturbance.Solve(own)).L2Norm() / sinr[k], 1e-4);
        }
    }

    [Fact]
    public void A_custom_rule_chooses_the_sets_and_a_wrong_answer_is_refused()
    {
        var (rule, hall) = (Substitute.For<IAssociationRule>(), HallState.FromModel(Halls.Parse("fleet.count = 2")));
        rule.Choose(default, default)
            .ReturnsForAnyArgs(
                [
                    [3, 1],
                    [15],
                ],
                [
                    [3, 3],
                    [15],
                ]
            );
        var options = new AssociationOptions { CustomRule = rule };

        Assert.Equal(
            [
                [3, 1],
                [15],
            ],
            Associator.Decide(hall, options).Serving
        );
        Assert.Contains(
            "uav[0] the APs [3, 3]",
            Assert.Throws<InputException>(() => Associator.Decide(hall, options)).Message
        );
    }
}
