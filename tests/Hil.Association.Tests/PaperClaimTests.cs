using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;
using Hil.Association.Studies;
using Hil.Core.Channels;
using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using MathNet.Numerics.LinearAlgebra;

namespace Hil.Association.Tests;

/// <summary>
/// The paper's bounds and corollaries, as properties of the product's own scores and channels over random halls.
/// </summary>
public sealed class PaperClaimTests
{
    [Fact]
    public void The_trace_bounds_hold_for_the_rate_with_uncorrelated_disturbances_and_meet_for_one_antenna() =>
        ForHalls(
            (hall, probes, scores) =>
            {
                foreach (var (k, uav) in hall.Scenario.Uavs.Index())
                {
                    var rows = CreateMatrix.Dense(hall.Aps.Count, uav.Antennas.Count, (l, m) =>
                    {
                        var (powers, s) = (ProbeScores.Powers(hall.Streams, probes[l]), hall.Streams.First[k] + m);
                        return probes[l].Channels[s]
                            * Math.Sqrt(hall.Streams.Watts[s] / (powers.Sum() - powers[k] + probes[l].NoiseWatts));
                    });
                    var rate = Math.Log2(
                        (
                            CreateMatrix.DenseIdentity<System.Numerics.Complex>(rows.ColumnCount)
                            + rows.ConjugateTransposeThisAndMultiply(rows)
                        )
                            .Determinant()
                            .Real
                    );
                    var (lower, upper) = Surrogate.TraceBounds(scores.Select(ap => ap[k]), uav.Antennas.Count);
                    Assert.InRange(rate, lower - 1e-9, upper + 1e-9);
                    Assert.True(uav.Antennas.Count > 1 || Math.Abs(upper - lower) < 1e-12);
                }
            }
        );

    [Fact]
    public void The_exact_rate_can_exceed_the_upper_bound_because_the_CPU_cancels_correlated_interference()
    {
        var hall = Halls.Paper();
        var (decision, (probes, scores)) = (Associator.Decide(hall), Probe(hall));

        var exact = UplinkRates.Of(hall.Streams, decision.Serving, probes);

        Assert.Contains(decision.Serving.Index(), uav =>
            exact[uav.Index] > 1.05 * Surrogate.TraceBounds(uav.Item.Select(l => scores[l][uav.Index]), 4).Upper
        );
    }

    [Fact]
    public void Top_J_has_the_highest_sum_of_scores_of_any_set() =>
        ForHalls(
            (hall, _, scores) =>
            {
                foreach (var (k, set) in Associator.Decide(hall).Serving.Index())
                {
                    var best = Enumerable
                        .Range(0, 1 << hall.Aps.Count)
                        .Where(mask => int.PopCount(mask) == set.Count)
                        .Max(mask => scores.Where((_, l) => ((mask >> l) & 1) == 1).Sum(ap => ap[k]));
                    Assert.Equal(best, set.Sum(l => scores[l][k]), 1e-12 * best);
                }
            }
        );

    [Fact]
    public void Corollary_1_the_weaker_signal_wins_exactly_when_its_disturbance_is_weaker_still()
    {
        var reversals = 0;
        ForHalls(
            (hall, probes, scores) =>
            {
                double[][] desired = [.. probes.Select(probe => ProbeScores.Powers(hall.Streams, probe))];
                double Disturbance(int l) => desired[l].Skip(1).Sum() + probes[l].NoiseWatts;
                var (weak, strong) = desired[0][0] < desired[1][0] ? (0, 1) : (1, 0);
                var wins = scores[weak][0] > scores[strong][0];
                Assert.Equal(Disturbance(weak) / Disturbance(strong) < desired[weak][0] / desired[strong][0], wins);
                reversals += wins ? 1 : 0;
            }
        );
        Assert.NotEqual(0, reversals);
    }

    [Fact]
    public void Corollary_2_the_projected_gain_rises_until_r_over_root_alpha_and_falls_after()
    {
        var (hall, random) = (Scenario.PaperHall(), new Random(0));
        for (var trial = 0; trial < 200; trial++)
        {
            var (radius, alpha, factor) = (
                random.NextUniform(0.5, 30),
                random.NextUniform(0.5, 6),
                random.NextUniform(1.001, 2)
            );
            double Gain(int steps)
            {
                var single = (hall with { PathLossExponent = alpha }).SingleLink(
                    new Vector3D(radius, 0, -Math.Pow(factor, steps) * radius / Math.Sqrt(alpha))
                );
                var link = HallChannel.At(single, TimeSpan.Zero).Links[0][0];
                return link.Fading * link.Cosine;
            }

            Assert.True(Gain(-2) < Gain(-1) && Gain(-1) < Gain(0) && Gain(0) > Gain(1) && Gain(1) > Gain(2));
        }
    }

    [Fact]
    public void Corollary_3_a_small_score_adds_little_and_each_AP_adds_less_than_the_last() =>
        ForHalls(
            (_, _, scores) =>
            {
                double[] ranked = [.. scores.Select(ap => ap[0]).OrderDescending()];
                var gains = Surrogate.MarginalGains(ranked);
                Assert.Equal(Math.Log2(1 + ranked.Sum()), gains.Sum(), 1e-9);
                Assert.Equal(gains.OrderDescending(), gains);
                foreach (var epsilon in new[] { 0.01, 0.1, 1 })
                {
                    Assert.All(gains.Where((_, j) => ranked[j] <= epsilon * (1 + ranked[..j].Sum())), gain =>
                        Assert.True(gain <= Math.Log2(1 + epsilon))
                    );
                }
            }
        );

    private static void ForHalls(Action<HallState, Sounding[], double[][]> check)
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var hall = HallState.FromModel(Halls.Uneven(seed));
            var (probes, scores) = Probe(hall);
            check(hall, probes, scores);
        }
    }

    private static (Sounding[] Probes, double[][] Scores) Probe(HallState hall)
    {
        var effort = new SolverBudget(new AssociationOptions { Threads = 1 }, default);
        var models = ApModel.Of(hall, effort);
        return (
            [.. ProbeScores.Soundings(hall, models, ProbeKind.Paper, effort).Select(ap => ap[0])],
            ProbeScores.Of(hall, models, ProbeKind.Paper, effort)
        );
    }
}
