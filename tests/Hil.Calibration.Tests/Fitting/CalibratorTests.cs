using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Tests.Fitting;

public class CalibratorTests
{
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(CouplingKind.Fixed, 7, 5, 0.3, true)]
    [InlineData(CouplingKind.Fixed, 1, 16, 0.15, true)]
    [InlineData(CouplingKind.Fixed, 5, 5, 0.1, false)]
    [InlineData(CouplingKind.PatternDependent, 6, 5, 0.2, true)]
    [InlineData(CouplingKind.PatternDependent, 20, 1, 0.15, true)]
    public void Learns_coupling_of_either_kind_and_predicts_new_directions(
        CouplingKind kind,
        int columns,
        int rows,
        double strength,
        bool hasPhase
    )
    {
        var truth = new PlainSurface(columns, rows, guidedIndex: 1.6, feedX: -0.01)
        {
            Kind = kind,
            Coupling = PlainSurface.Spherical(strength),
        };
        truth.Feeder[3] = 0;

        var fit = Fit(truth, truth.Measure(800, truth.RandomDirections(25), 35, hasPhase));

        Assert.Equal(kind, fit.Response.Coupling.Kind);
        Assert.InRange(Error(truth, fit, truth.RandomDirections(100)), -60, -42);
        Assert.Equal([3], fit.Summary.DeadElements);
        Assert.Empty(fit.Summary.Warnings);
    }

    [Fact]
    public void Adds_nothing_to_a_plain_surface_and_finds_its_physical_constants()
    {
        var truth = new PlainSurface(10, 10, guidedIndex: 1.4, attenuation: 20)
        {
            ElementPattern = d => Math.Pow(Math.Cos(d.Theta.Radians), 0.8),
        };

        var fit = Fit(truth, truth.Measure(900, truth.RandomDirections(30)));

        Assert.Equal("element gains", fit.Summary.Model);
        Assert.InRange(PlainSurface.ErrorDb(truth.Feeder.Zip(fit.Response.Feeder)), -60, -42);
        Assert.Equal(1.4 * PlainSurface.Wavenumber, fit.Summary.GuidedWave.Wavenumber.InverseMeters, 6.0);
        Assert.Equal(20, fit.Summary.GuidedWave.Attenuation.InverseMeters, 6.0);
        Assert.Equal(0.8, fit.Response.CosineExponent, 0.02);
        Assert.InRange((fit.Response.Curves[0].At(0) - new Complex(0.07, 0.07)).Magnitude, 0, 0.003);
        Assert.InRange((fit.Response.Leakage - new Complex(0.04, -0.03)).Magnitude, 0, 0.002);
        Assert.Equal(
            truth.Surface.NominalFeeder().Sum(g => g.Power()),
            fit.Response.WithNominalNorm().Feeder.Sum(g => g.Power()),
            1e-12
        );
    }

    [Theory]
    [InlineData(CouplingKind.Fixed)]
    [InlineData(CouplingKind.PatternDependent)]
    public void Tells_dead_elements_from_stuck_and_merely_weak_ones(CouplingKind kind)
    {
        var truth = new PlainSurface(7, 5) { Kind = kind, Coupling = PlainSurface.Spherical(0.1, rings: 1) };
        var sound = truth.Curve;
        truth.Curve = (n, drive) =>
            n switch
            {
                9 => 0,
                11 or 30 => 1,
                22 => sound(n, 0),
                _ => sound(n, drive),
            };
        truth.Feeder[17] *= 0.3;

        var fit = Fit(truth, truth.Measure(700, truth.RandomDirections(25), 35));

        Assert.Equal([9, 22], fit.Summary.DeadElements);
        Assert.Equal([11, 30], fit.Summary.StuckElements);
        Assert.InRange(Error(truth, fit, truth.RandomDirections(100)), -60, -40);
    }

    [Theory]
    [InlineData(4, 0.8, 0.25, 0)]
    [InlineData(65_536, 0.55, 0.08, 0)]
    [InlineData(256, 0.8, 0.25, 0.03)]
    public void Learns_a_varactor_curve_and_each_elements_own_detuning(
        int levels,
        double centre,
        double width,
        double spread
    )
    {
        var truth = new PlainSurface(5, 5, levels);
        var offsets = truth.Feeder.Select(_ => spread * truth.Random.NextGaussian()).ToArray();
        truth.Curve = (n, drive) => PlainSurface.Lorentzian(Math.Sqrt(drive + 0.03), centre + offsets[n], width);

        var fit = Fit(truth, truth.Measure(1200, truth.RandomDirections(20)));

        Assert.InRange(Error(truth, fit, truth.RandomDirections(100)), -70, -45);
        Assert.Equal(spread > 0, fit.Summary.Model.Contains("per element", StringComparison.Ordinal));
    }

    [Fact]
    public void Learns_inverted_logic()
    {
        var truth = new PlainSurface(5, 5) { Curve = (_, drive) => 1 - drive };

        var fit = Fit(truth, truth.Measure(300, truth.RandomDirections(15)));

        Assert.InRange(PlainSurface.ErrorDb(truth.Feeder.Zip(fit.Response.Feeder)), -60, -40);
    }

    [Fact]
    public void Gives_each_direction_a_free_gain_when_the_source_needs_one()
    {
        var truth = new PlainSurface(5, 5)
        {
            ElementPattern = d => Complex.FromPolarCoordinates(1 + (0.3 * d.U), 1000 * d.V),
        };
        var directions = truth.RandomDirections(12);

        var fit = Fit(truth, truth.Measure(600, directions));

        Assert.InRange(Error(truth, fit, directions), -60, -45);
        Assert.Contains(fit.Summary.Undetermined, note => note.Contains("interpolated", StringComparison.Ordinal));
    }

    [Fact]
    public void Rejects_exactly_the_wild_readings()
    {
        var truth = new PlainSurface(6, 6);
        var measured = truth.Measure(600, truth.RandomDirections(20));
        var wild = measured.Readings.Select(
            (r, i) =>
                i % 20 == 0 ? r with { Value = r.Value + Complex.FromPolarCoordinates(i % 100 == 0 ? 50 : 0.3, i) } : r
        );

        var fit = Fit(truth, measured with { Readings = [.. wild] });

        Assert.Equal(Enumerable.Range(0, 30).Select(i => 20 * i), fit.Summary.Outliers);
        Assert.InRange(Error(truth, fit, truth.RandomDirections(100)), -60, -48);
    }

    [Fact]
    public void Takes_drift_out_of_a_log_without_references()
    {
        var truth = new PlainSurface(6, 6);
        var measured = truth.Measure(500, [Direction.Broadside]);
        var drifting = measured.Readings.Select(
            (r, i) => r with { Value = r.Value * Complex.Exp(new Complex(i * 1e-4, 0.3 * Math.Sin(i / 200.0))) }
        );

        var fit = Fit(truth, measured with { Readings = [.. drifting] });

        Assert.InRange(Error(truth, fit, [Direction.Broadside]), -60, -42);
        Assert.Contains("drift", Assert.Single(fit.Summary.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Fits_a_rounded_power_log_whose_fixed_path_outweighs_the_surface(int seed)
    {
        var truth = new PlainSurface(16, 1, seed: seed) { Leakage = _ => new Complex(1.5, 2) };
        for (var n = 0; n < truth.Count; n++)
        {
            truth.Feeder[n] = truth.Random.NextComplexGaussian(0.02);
        }

        var measured = truth.Measure(300, [Direction.Broadside], hasPhase: false);
        var rounded = measured.Readings.Select(r =>
            r with
            {
                Value = Math.Pow(10, Math.Round(20 * Math.Log10(r.Value.Real), 1) / 20),
            }
        );

        Assert.InRange(
            Error(truth, Fit(truth, measured with { Readings = [.. rounded] }), [Direction.Broadside]),
            -70,
            -46
        );
    }

    [Fact]
    public void Calls_no_element_dead_that_a_very_strong_fixed_path_only_hides() =>
        Assert.All(Enumerable.Range(1, 6), seed =>
        {
            var truth = new PlainSurface(4, 4, seed: seed, guidedIndex: 2)
            {
                Leakage = _ => 20,
                Curve = (_, drive) => (2 * drive) - 1,
            };

            Assert.Empty(
                Fit(truth, truth.Measure(250, truth.RandomDirections(1), hasPhase: false)).Summary.DeadElements
            );
        });

    [Fact]
    public void Finds_from_powers_a_curve_that_turns_through_three_quadrants() =>
        Assert.All(Enumerable.Range(1, 4), seed =>
        {
            var truth = new PlainSurface(4, 4, 4, seed, guidedIndex: 2)
            {
                Curve = (_, drive) => Complex.FromPolarCoordinates(1, 1.5 * Math.PI * drive),
            };
            var source = truth.RandomDirections(1);

            Assert.InRange(Error(truth, Fit(truth, truth.Measure(400, source, 35, hasPhase: false)), source), -60, -42);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Settles_the_conjugation_of_a_power_fit_by_the_feed(int seed)
    {
        var truth = new PlainSurface(6, 6, seed: seed, guidedIndex: 1.5) { Curve = (_, drive) => drive };

        var fit = Fit(truth, truth.Measure(400, [Direction.FromDegrees(25, 40)], hasPhase: false));

        var turn = truth
            .Feeder.Zip(fit.Response.Feeder, (g, estimate) => g * Complex.Conjugate(estimate))
            .Aggregate(Complex.Add);
        Assert.InRange(
            PlainSurface.ErrorDb(truth.Feeder.Zip(fit.Response.Feeder.Select(g => g * turn / turn.Magnitude))),
            -60,
            -35
        );
        Assert.Contains(fit.Summary.Undetermined, note => note.Contains("conjugation", StringComparison.Ordinal));
    }

    [Fact]
    public void On_powers_at_several_directions_no_larger_model_ends_worse_than_the_first()
    {
        var truth = new PlainSurface(6, 6, 7)
        {
            Curve = (_, drive) => Complex.FromPolarCoordinates(1, 12 * Math.PI / 7 * drive),
            ElementPattern = d => 1 + (0.5 * d.U),
        };
        var directions = truth.RandomDirections(7);

        var fit = Fit(truth, truth.Measure(1400, directions, 30, hasPhase: false));

        Assert.All(fit.Summary.Trials, trial =>
            Assert.InRange(trial.ValidationNmseDb, -40, fit.Summary.Trials[0].ValidationNmseDb + 1)
        );
        Assert.InRange(Error(truth, fit, directions), -60, -35);
    }

    [Fact]
    public void Fits_each_frequency_on_its_own()
    {
        var truth = new PlainSurface(4, 4);
        var measured = truth.Measure(200, [Direction.Broadside], 60);
        var two = measured.Readings.Select(
            (r, i) => r with { Frequency = Frequency.FromGigahertz(11 + (i % 2)), Value = r.Value * (1 + (i % 2)) }
        );

        var calibration = Calibrator.Fit(measured with { Readings = [.. two] }, truth.Surface);

        var pattern = truth.RandomPattern();
        Complex At(double gigahertz) =>
            calibration.At(Frequency.FromGigahertz(gigahertz)).Predict(pattern, Direction.Broadside);
        Assert.InRange(
            PlainSurface.ErrorDb([
                (truth.Read(pattern, Direction.Broadside), At(11)),
                (2 * truth.Read(pattern, Direction.Broadside), At(12)),
            ]),
            -90,
            -50
        );
    }

    [Fact]
    public void Can_be_cancelled()
    {
        var truth = new PlainSurface(4, 4);
        using var source = new CancellationTokenSource();

        Assert.ThrowsAny<OperationCanceledException>(() =>
            Calibrator.Fit(
                truth.Measure(200, truth.RandomDirections(5)),
                truth.Surface,
                new FitSettings { Progress = _ => source.Cancel() },
                source.Token
            )
        );
    }

    // Through the file, so that what is tested is what a user keeps.
    private static FrequencyFit Fit(PlainSurface truth, MeasurementSet measured) =>
        CalibrationFile.Parse(CalibrationFile.ToJson(Calibrator.Fit(measured, truth.Surface)), "c.json").Fits[0];

    private static double Error(PlainSurface truth, FrequencyFit fit, Direction[] directions) =>
        PlainSurface.ErrorDb(fit, truth.Measure(100, directions, 300, fit.Summary.HasPhase));
}
