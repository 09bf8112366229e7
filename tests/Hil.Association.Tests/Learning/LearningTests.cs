using Hil.Association.Estimation;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Rules;
using Hil.Core.Channels;
using Hil.Core.Channels.Factories;
using Hil.Core.Channels.Rooms;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;

namespace Hil.Association.Tests.Learning;

public class LearningTests
{
    private static readonly Scenario Plan = Halls
        .Parse("surface = { columns = 12, rows = 12, levels = 2 }")
        .WithoutShadowing();
    private static readonly SurfaceResponse Nominal = SurfaceResponse.Nominal(Plan.AccessPoints[5].Surface);

    [Fact]
    public void Fields_made_of_the_direct_waves_give_the_decision_of_those_waves()
    {
        var hall = HallState.FromModel(Halls.Uneven(3));
        IncidentField FieldOf(ApState ap) =>
            new(
                ap.Arrivals.Select(wave =>
                    ap.Response.Surface.Steering(wave.U, wave.V)
                        .Select(phasor => phasor * wave.Amplitude * Math.Sqrt(wave.Cosine))
                )
            );
        var withFields = hall.WithAps((ap, _) => ap with { Fields = [FieldOf(ap)] });

        Assert.All([AssociationRule.Score, AssociationRule.DigitalSinr], (AssociationRule rule) =>
            Assert.Equal(
                Associator.Decide(hall, new() { Rule = rule }).Rates,
                Associator.Decide(withFields, new() { Rule = rule }).Rates,
                (a, b) => Math.Abs(a - b) < 1e-4
            )
        );
        var wrongSize = hall.WithAps(
            (ap, _) =>
                ap with
                {
                    Fields =
                    [
                        new IncidentField([
                            [1],
                        ]),
                    ],
                }
        );
        Assert.Contains(
            "must have finite fields",
            Assert.Throws<InputException>(() => Associator.Decide(wrongSize)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(true, Coherence.WithinCapture)]
    [InlineData(true, Coherence.Throughout)]
    [InlineData(false, Coherence.WithinCapture)]
    public void A_sweep_predicts_fresh_patterns_as_well_as_it_says(bool isCalibrated, Coherence coherence)
    {
        var random = new Random(1);
        var error = isCalibrated ? 0.01 : 0.5;
        var surface = Nominal with
        {
            Feeder = [.. Nominal.Feeder.Select(g => g * (1 + (error * random.NextComplexGaussian())))],
            Leakage = isCalibrated ? 0 : 0.3,
        };
        var truth = (Plan with { Channel = new IndoorFactory() }).ChannelAt(5).At(0).ToField();
        var noise = 1e-5 * Enumerable.Range(0, 96).Average(truth.MeanPower);
        ChannelReading Read(Pattern pattern)
        {
            var turn = ComplexMath.Phasor(coherence == Coherence.WithinCapture ? random.NextUniform(0, Math.Tau) : 0);
            var outputs = truth.Outputs(surface.Weights(pattern), surface.Leakage);
            return new ChannelReading(
                pattern,
                [.. outputs.Select(y => (y * turn) + random.NextComplexGaussian(noise))],
                noise
            );
        }

        var length = FieldSweep.Length(Nominal.Surface, isCalibrated, coherence, 96);
        var readings = Array.ConvertAll(FieldSweep.Patterns(Nominal, isCalibrated, length + 40), Read);
        var planned = HallChannel.At(Plan, default).ArrivalsAt(5);
        var fit = FieldEstimator.Fit(
            Nominal,
            isCalibrated ? error : null,
            readings[..length],
            coherence,
            planned,
            default
        );

        var trueShare = fit.Unexplained(
            [.. readings[length..].Select(reading => reading with { Variance = 0 })],
            coherence
        );
        Assert.InRange(length, isCalibrated ? 30 : 145, isCalibrated ? 60 : 160);
        Assert.InRange(trueShare, 0, 2e-3);

        // The captures' phases are fitted to all of them, which flatters the stated error where few are to spare.
        Assert.InRange(fit.HeldOutShare / trueShare, isCalibrated ? 0.5 : 0.4, 2.5);
    }

    // The room's echoes come from a few fixed points, which the estimator's model does not know of.
    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(20)]
    public void Magnitudes_in_flight_show_the_share_of_the_echoes(double kFactorDb)
    {
        var channel = (Plan with { Channel = new Room { KFactorDb = kFactorDb } }).ChannelAt(5);
        var direct = new DirectPaths(Plan, 5);
        var echoes = new EchoModel(Nominal);
        var statistics = new LinkStatistics(new StreamLayout(Plan.Uavs));
        foreach (var (i, pattern) in FieldSweep.Patterns(Nominal, true, 24).Index())
        {
            var weights = Nominal.Weights(pattern);
            var reading = new ChannelReading(pattern, channel.At(0.03 * i).Outputs(weights, 0), 0);
            statistics.Add(reading, echoes.Gains(weights, direct.ArrivalsAt(0.03 * i)));
        }

        var links = statistics.Estimate();

        var whole = channel.At(0).ToField();
        var ray = direct.At(0).ToField();
        double EchoPower(int s) => whole[s].Zip(ray[s], (a, b) => (a - b).Power()).Average() / ray.MeanPower(s);
        Assert.Equal(1, links.Select(link => link.Direct).Median(), 0.25);
        Assert.Equal(
            0,
            10
                * Math.Log10(
                    links.Select(link => link.Echoes).Median() / Enumerable.Range(0, 96).Select(EchoPower).Median()
                ),
            3.0
        );
    }

    [Fact]
    public void The_hermitian_inverse_agrees_with_MathNets()
    {
        var random = new Random(1);
        var root = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(23, 30, (_, _) => random.NextComplexGaussian());
        var matrix = root.ConjugateTransposeAndMultiply(root);

        var inverse = HermitianInverse.Of(matrix.ToRowArrays());

        Assert.Equal(matrix.Inverse().ToRowMajorArray(), inverse.SelectMany(row => row), (a, b) =>
            (a - b).Magnitude < 1e-10
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Patterns_designed_for_a_hold_outlast_those_for_one_moment()
    {
        var scenario = Halls.Parse("channel.model = 'room'\nfleet.count = 12\nsurface = { columns = 10, rows = 10 }");
        var hold = TimeSpan.FromSeconds(0.5);
        double Weakest(TimeSpan designedFor)
        {
            var decision = Associator.Decide(
                HeldPatterns.State(scenario, designedFor, 2),
                new() { Patterns = PatternMethod.Joint }
            );
            return HeldPatterns.MeanRates(scenario, decision, hold).Min();
        }

        Assert.True(Weakest(hold) > 1.3 * Weakest(TimeSpan.Zero));
    }
}
