using System.Numerics;
using Hil.Association.Rates;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;

namespace Hil.Association.Tests.Rates;

public sealed class UplinkRatesTests
{
    public static TheoryData<int> Seeds => Halls.Seeds(12);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Rates_equal_the_determinant_formula_on_the_element_by_element_model(int seed)
    {
        var hall = HallState
            .FromModel(Halls.Uneven(seed))
            .Imperfect(seed % 2 == 0 ? CouplingKind.Fixed : CouplingKind.PatternDependent)
            .WithAps((ap, _) => ap with { Quality = 0.98, ReceiverNoise = Power.FromWatts(1e-11) });

        var decision = Associator.Decide(hall);

        foreach (var (k, set) in decision.Serving.Index())
        {
            var weights = set.Select(l => hall.Aps[l].Response.Weights([.. decision.Drives[l]])).ToArray();
            var all = CreateMatrix.Dense(set.Count, hall.Streams.StreamCount, (i, s) =>
                hall.Aps[set[i]].Response.Output(weights[i], hall.Aps[set[i]].Arrivals[s])
                * Math.Sqrt(hall.Streams.Watts[s])
            );
            var total = all.ConjugateTransposeAndMultiply(all);
            for (var i = 0; i < set.Count; i++)
            {
                total[i, i] =
                    (
                        (total[i, i] + (hall.Aps[set[i]].ElementWatts * weights[i].Sum(w => w.Magnitude * w.Magnitude)))
                        / 0.98
                    ) + 1e-11;
            }

            var own = all.SubMatrix(0, set.Count, hall.Streams.First[k], hall.Scenario.Uavs[k].Antennas.Count);
            Assert.Equal(
                Math.Log2((total.Determinant() / (total - own.ConjugateTransposeAndMultiply(own)).Determinant()).Real),
                decision.Rates[k],
                1e-8
            );
        }
    }

    [Fact]
    public void A_missing_sounding_counts_as_if_the_AP_were_not_in_the_set()
    {
        var hall = Halls.Paper();
        var decision = Associator.Decide(hall);
        var (soundings, lost) = (UplinkRates.Soundings(hall, decision), decision.Serving[0][1]);
        var without = UplinkRates.Of(
            hall.Streams,
            [.. decision.Serving.Select(set => set.Except([lost]).ToArray())],
            soundings
        );

        soundings[lost] = null;

        Assert.Equal(without, UplinkRates.Of(hall.Streams, decision.Serving, soundings), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
        Assert.True(without[0] < decision.Rates[0]);
    }

    [Fact]
    public void The_combiner_reaches_the_error_it_predicts_which_for_one_stream_is_two_to_the_minus_rate()
    {
        var hall = HallState.FromModel(Halls.Uneven(3, uavs: 8));
        var (decision, random, streams) = (Associator.Decide(hall), new Random(1), hall.Streams);
        var soundings = UplinkRates.Soundings(hall, decision);
        Complex[][] symbols =
        [
            .. streams.Watts.Select(_ =>
                Enumerable.Range(0, 20_000).Select(_ => random.NextComplexGaussian()).ToArray()
            ),
        ];
        Complex[][] samples =
        [
            .. soundings.Select(ap =>
                symbols[0]
                    .Select(
                        (_, t) =>
                            ap
                                .Channels.Select((g, s) => g * Math.Sqrt(streams.Watts[s]) * symbols[s][t])
                                .Aggregate(random.NextComplexGaussian(ap.NoiseWatts), Complex.Add)
                    )
                    .ToArray()
            ),
        ];

        var combiners = decision.Serving.Select((set, k) => new LmmseCombiner(streams, k, set, soundings)).ToArray();

        Assert.Contains(combiners, combiner => combiner.MeanSquareErrors.Count == 1);
        Assert.Contains(combiners, combiner => combiner.MeanSquareErrors.Count > 1);
        foreach (var (k, combiner) in combiners.Index())
        {
            var errors = combiner
                .Combine(samples)
                .Select(
                    (estimates, m) =>
                        estimates.Zip(symbols[streams.First[k] + m], (a, b) => Math.Pow((a - b).Magnitude, 2)).Average()
                );
            Assert.Equal(combiner.MeanSquareErrors, errors, (predicted, seen) =>
                Math.Abs((seen / predicted) - 1) < 0.03
            );
            Assert.True(
                combiner.MeanSquareErrors is not [var only] || Math.Abs(Math.Log2(only) + decision.Rates[k]) < 1e-9
            );
        }
    }

    [Fact]
    public void Energy_efficiency_counts_the_transmitters_and_what_the_network_draws()
    {
        var file = ScenarioFile.Parse(
            """
            fleet = { count = 1, antennas = 2, power = "20 dBm" }
            association = { serving_aps = 3 }
            consumption = { ap = 1, rf_chain = "500 mW", control = "1 mW", fronthaul = 2, cpu = 10, cpu_per_link = 0.1 }
            """,
            "test"
        );
        var hall = HallState.FromModel(file.Scenario);

        var metrics = RateMetrics.Of([1, 3], hall.Streams, file.Consumption.Of(Associator.Decide(hall)));

        Assert.Equal((1, 2, 0.8), (metrics.MinRate, metrics.MeanRate, metrics.Jain));
        Assert.Equal(4 / (0.2 + 16 + (3 * (0.5 + 0.256 + 2 + 0.1)) + 10), metrics.EnergyEfficiency, 1e-12);
    }
}
