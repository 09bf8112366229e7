using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Plans;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Hil.Calibration.Tests.Fitting;

/// <summary>
/// Whether the figures that a fit reports are true, and whether the plans are as good as they can be.
/// </summary>
public class AccuracyTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, 45, true, 0)]
    [InlineData(1, 300, false, 0)]
    [InlineData(20, 120, true, 0)]
    [InlineData(20, 500, true, 0.1)]
    public void The_validation_error_is_within_3_dB_of_that_on_fresh_noisy_readings(
        int directions,
        int count,
        bool hasPhase,
        double coupling
    )
    {
        var truth = new PlainSurface(5, 5)
        {
            Kind = CouplingKind.PatternDependent,
            Coupling = coupling > 0 ? PlainSurface.Spherical(coupling) : null,
        };
        var sources = truth.RandomDirections(directions);

        var fit = Calibrator.Fit(truth.Measure(count, sources, 25, hasPhase), truth.Surface).Fits[0];

        var fresh = PlainSurface.ErrorDb(fit, truth.Measure(600, sources, 25, hasPhase));
        output.WriteLine(
            FormattableString.Invariant($"reported {fit.Summary.ValidationNmseDb:0.0} dB, true {fresh:0.0} dB")
        );
        Assert.Equal(fresh, fit.Summary.ValidationNmseDb.Value, 3.0);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1, 100, 0, CouplingKind.Fixed, 20)]
    [InlineData(20, 400, 0, CouplingKind.Fixed, 20)]
    [InlineData(20, 400, 0.1, CouplingKind.PatternDependent, 10)]
    // Fixed coupling trades against the whole feeder's scale, so one surface's intervals hit or miss together.
    [InlineData(20, 400, 0.1, CouplingKind.Fixed, 100)]
    public void The_95_percent_intervals_cover_the_true_feeder_90_to_99_percent_of_the_time(
        int directions,
        int count,
        double coupling,
        CouplingKind kind,
        int surfaces
    )
    {
        var covered = Enumerable
            .Range(1, surfaces)
            .SelectMany(seed =>
            {
                var truth = new PlainSurface(5, 5, seed: seed)
                {
                    Curve = (_, drive) => drive,
                    Kind = kind,
                    Coupling = coupling > 0 ? PlainSurface.Spherical(coupling, 1) : null,
                };
                var fit = Calibrator
                    .Fit(truth.Measure(count, truth.RandomDirections(directions), 30), truth.Surface)
                    .Fits[0];
                return truth.Feeder.Select(
                    (g, n) => (g - fit.Response.Feeder[n]).Magnitude < 1.73 * fit.Summary.FeederUncertainty[n] ? 1.0 : 0
                );
            })
            .Average();

        output.WriteLine(FormattableString.Invariant($"covered {covered:0.000}"));
        Assert.InRange(covered, 0.90, 0.99);
    }

    [Fact]
    public void Coded_plans_reach_the_Cramer_Rao_bound_and_beat_single_elements_by_15_dB()
    {
        const double Noise = 1e-5;
        var truth = new PlainSurface(16, 16) { Curve = (_, drive) => drive };
        (double ErrorDb, double BoundDb, int Readings) Run(PatternCode code)
        {
            var runs = Enumerable
                .Range(1, 4)
                .Select(seed =>
                {
                    var plan = new CalibrationPlan(truth.Surface, new PlanSettings { Code = code, Seed = seed });
                    var measured = plan.Reduce([
                        .. plan.Blocks.Select(block =>
                            block
                                .Patterns.Select(p =>
                                    truth.Read(p, block.Direction) + truth.Random.NextComplexGaussian(Noise)
                                )
                                .ToArray()
                        ),
                    ]);
                    var feeder = Calibrator
                        .Fit(measured, truth.Surface, new FitSettings { Quick = true })
                        .Fits[0]
                        .Response.Feeder;
                    var design = CreateMatrix.DenseOfRows(
                        measured.Readings.Select(r => r.Pattern.ToDrives(2).Append(1))
                    );
                    var bound = Noise * design.TransposeThisAndMultiply(design).Inverse().Diagonal().SkipLast(1).Sum();
                    return (
                        Error: truth.Feeder.Zip(feeder, (g, estimate) => (g - estimate).Power()).Sum(),
                        Bound: bound,
                        plan.ReadingCount
                    );
                })
                .ToArray();
            return (
                10 * Math.Log10(runs.Average(run => run.Error)),
                10 * Math.Log10(runs.Average(run => run.Bound)),
                runs[0].ReadingCount
            );
        }

        var (hadamard, random, single) = (Run(PatternCode.Hadamard), Run(PatternCode.Random), Run(PatternCode.Single));

        var gain = single.ErrorDb - hadamard.ErrorDb - (10 * Math.Log10((double)hadamard.Readings / single.Readings));
        output.WriteLine(
            FormattableString.Invariant($"hadamard {hadamard}, random {random}, single {single}, gain {gain:0.0} dB")
        );
        Assert.Equal(hadamard.BoundDb, hadamard.ErrorDb, 1.0);
        Assert.Equal(random.BoundDb, random.ErrorDb, 1.0);
        Assert.InRange(gain, 15, 22);
    }

    [Theory]
    [InlineData(1e-4, 0, 0)]
    [InlineData(1e-4, 0, 1e-3)]
    [InlineData(1e-4, 1e-3, 0)]
    public void Tells_receiver_noise_from_element_noise_and_distortion(
        double receiver,
        double element,
        double distortion
    )
    {
        var truth = new PlainSurface(6, 6) { Curve = (_, drive) => drive };
        var readings = Enumerable
            .Range(0, 3000)
            .Select(i =>
            {
                var pattern = Pattern.Quantise(
                    truth.Feeder.Select(_ => truth.Random.NextDouble() < (i % 10 / 10.0) ? 1.0 : 0),
                    2
                );
                var (clean, passed) = (
                    truth.Read(pattern, Direction.Broadside),
                    truth.Feeder.Select((g, n) => pattern[n] * g.Power()).Sum()
                );
                return new Reading(
                    pattern,
                    Direction.Broadside,
                    clean
                        + truth.Random.NextComplexGaussian(receiver + (element * passed) + (distortion * clean.Power()))
                );
            });

        var noise = Calibrator.Fit(new MeasurementSet([.. readings], true), truth.Surface).Fits[0].Summary.Noise;

        Assert.Equal(receiver, noise.Receiver, 0.15 * receiver);
        Assert.Equal(element, noise.Element, 0.15 * element);
        Assert.Equal(1 / (1 + distortion), noise.ChainQuality, 0.15 * distortion);
    }

    [Fact]
    public void A_model_that_lacks_an_effect_does_not_claim_the_accuracy_that_noise_alone_would_allow()
    {
        var truth = new PlainSurface(5, 5)
        {
            Kind = CouplingKind.PatternDependent,
            Coupling = PlainSurface.Spherical(0.1),
        };
        var plan = new CalibrationPlan(truth.Surface, new PlanSettings { Repeats = 12 });
        Complex[] Measure(PlanBlock block) =>
            [.. block.Patterns.Select(p => truth.Read(p, block.Direction) + truth.Random.NextComplexGaussian(1e-6))];

        var fit = Calibrator
            .Fit(plan.Reduce([.. plan.Blocks.Select(Measure)]), truth.Surface, new FitSettings { Quick = true })
            .Fits[0];

        Assert.Equal(
            PlainSurface.ErrorDb(fit, truth.Measure(300, [Direction.Broadside], 300)),
            fit.Summary.PredictionNmseDb,
            3.0
        );
    }
}
