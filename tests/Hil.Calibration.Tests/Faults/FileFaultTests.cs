using System.Numerics;
using Hil.Calibration.Fitting;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Tests.Faults;

/// <summary>A sound 6 x 6 surface, whose file is then spoiled in one way.</summary>
public class FileFaultTests
{
    private static readonly PlainSurface Truth = new(6, 6, guidedIndex: 1.4);
    private static readonly MeasurementSet Sound = Truth.Measure(720, Truth.RandomDirections(20));
    private static readonly MeasurementSet Fresh = Truth.Measure(200, Truth.RandomDirections(50), 300);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("conjugated", "opposite time convention")]
    [InlineData("re and im exchanged", "re and im are exchanged")]
    [InlineData("phase in radians", "phases are in radians")]
    [InlineData("10 log", "10 log10 of an amplitude")]
    [InlineData("40 log", "20 log10 of a power")]
    [InlineData("linear", "linear magnitudes")]
    [InlineData("angles in radians", "angles are in radians")]
    [InlineData("elevation", "from the surface's plane")]
    [InlineData("one late", "from about reading 1 on, each belongs to the pattern 1 row earlier")]
    [InlineData("row lost", "from about reading 302 on, each belongs to the pattern 1 row later")]
    [InlineData("slow", "of the one before")]
    [InlineData("compressed", "receiver is not linear")]
    [InlineData("cable", "as when a cable bends")]
    public void The_fault_is_named_and_the_true_surface_is_found(string fault, string warning)
    {
        var spoiled = Sound with { Readings = [.. Sound.Readings.Select((_, i) => Spoil(fault, i))] };

        var calibration = CalibrationFile.Parse(
            CalibrationFile.ToJson(Calibrator.Fit(spoiled, Truth.Surface)),
            "c.json"
        );

        Assert.True(
            calibration.Warnings is [var only] && only.Contains(warning, StringComparison.Ordinal),
            string.Join("\n", calibration.Warnings)
        );

        // Exchanging re and im also turns every reading by 90 degrees.
        var turn = fault == "re and im exchanged" ? -Complex.ImaginaryOne : 1;
        var expected = Fresh with { Readings = [.. Fresh.Readings.Select(r => r with { Value = r.Value * turn })] };
        Assert.InRange(PlainSurface.ErrorDb(calibration.Fits[0], expected), -70, -42);
    }

    [Fact]
    public void A_sound_file_draws_no_warning_and_no_range() => Assert.All(Enumerable.Range(1, 6), seed =>
        {
            var truth = new PlainSurface(6, 5, seed: seed)
            {
                Kind = (CouplingKind)(seed % 2),
                Coupling = PlainSurface.Spherical(0.02 * seed),
            };

            var summary = Calibrator
                .Fit(truth.Measure(700, truth.RandomDirections(5 * seed), 20 + (5 * seed)), truth.Surface)
                .Fits[0]
                .Summary;

            Assert.Empty(summary.Warnings);
            Assert.Empty(summary.Range);
        });

    [Fact]
    public void A_quick_fit_takes_out_a_cables_phase_too()
    {
        var spoiled = Sound with { Readings = [.. Sound.Readings.Select((_, i) => Spoil("cable", i))] };

        var fit = Calibrator.Fit(spoiled, Truth.Surface, new FitSettings { Quick = true }).Fits[0];

        Assert.Equal(0.5, Assert.Single(fit.Summary.Range).Value, 0.005);
        Assert.Equal(0, fit.Summary.Noise.Distortion);
    }

    [Fact]
    public void A_sagging_supply_is_named_and_not_taken_for_coupling()
    {
        static double Supply(Pattern pattern) => 1 - (0.2 * pattern.ToDrives(2).Average());
        Reading Sagged(Reading r) =>
            r with
            {
                Value =
                    r.Value
                    + ((Supply(r.Pattern) - 1) * (Truth.Read(r.Pattern, r.Direction) - Truth.Leakage(r.Direction))),
            };

        var fit = Calibrator.Fit(Sound with { Readings = [.. Sound.Readings.Select(Sagged)] }, Truth.Surface).Fits[0];

        Assert.Contains("supply sags", Assert.Single(fit.Summary.Warnings), StringComparison.Ordinal);
        Assert.Null(fit.Response.Coupling);
        Assert.InRange(
            PlainSurface.ErrorDb(fit, Fresh with { Readings = [.. Fresh.Readings.Select(Sagged)] }),
            -70,
            -45
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void An_element_that_never_switches_is_unknown_and_the_rest_is_fitted(int level)
    {
        MeasurementSet Held(MeasurementSet set) =>
            set with
            {
                Readings = [.. set.Readings.Where(r => r.Pattern[5] == level)],
            };

        var fit = Calibrator.Fit(Held(Sound), Truth.Surface).Fits[0];

        Assert.Equal([5], fit.Summary.UnknownElements);
        Assert.Empty(fit.Summary.DeadElements.Concat(fit.Summary.StuckElements));
        Assert.Contains("element 5 never changes", Assert.Single(fit.Summary.Warnings), StringComparison.Ordinal);
        Assert.InRange(PlainSurface.ErrorDb(fit, Held(Fresh)), -70, -44);
    }

    [Fact]
    public void A_large_residual_that_a_repeat_confirms_is_misfit_and_no_outlier()
    {
        var odd = Sound.Readings.Where((_, i) => i % 100 == 0).Select(r => r with { Value = r.Value + 0.3 }).ToArray();

        var once = Calibrator
            .Fit(Sound with { Readings = [.. Sound.Readings.Where((_, i) => i % 100 != 0), .. odd] }, Truth.Surface)
            .Fits[0]
            .Summary;
        var twice = Calibrator
            .Fit(
                Sound with
                {
                    Readings = [.. Sound.Readings.Where((_, i) => i % 100 != 0), .. odd, .. odd],
                },
                Truth.Surface
            )
            .Fits[0]
            .Summary;

        Assert.Equal(odd.Length, once.Outliers.Count);
        Assert.Empty(twice.Outliers);
        Assert.InRange(twice.PredictionNmseDb - once.PredictionNmseDb, 15, 40);
    }

    [Fact]
    public void A_fit_that_is_stopped_early_gives_its_best_model_so_far()
    {
        var truth = new PlainSurface(5, 5) { Coupling = PlainSurface.Spherical(0.1) };
        using var stop = new CancellationTokenSource();
        var settings = new FitSettings { Progress = _ => stop.Cancel(), StopEarly = stop.Token };

        var fit = Calibrator.Fit(truth.Measure(500, truth.RandomDirections(20)), truth.Surface, settings).Fits[0];

        Assert.Equal("element gains", fit.Summary.Model);
        Assert.Contains(fit.Summary.Warnings, warning => warning.Contains("stopped early", StringComparison.Ordinal));
        Assert.InRange(
            fit.Summary.PredictionNmseDb
                - PlainSurface.ErrorDb(fit, truth.Measure(300, truth.RandomDirections(50), 300)),
            -3,
            6
        );
    }

    private static Reading Spoil(string fault, int i)
    {
        var reading = Sound.Readings[i];
        var (z, theta, phi) = (reading.Value, reading.Direction.Theta.Degrees, reading.Direction.Phi.Degrees);
        Complex At(int other) => Sound.Readings[Math.Clamp(other, 0, Sound.Readings.Count - 1)].Value;
        return fault switch
        {
            "angles in radians" => reading with
            {
                Direction = Direction.FromDegrees(theta * Math.PI / 180, phi * Math.PI / 180),
            },
            "elevation" => reading with { Direction = Direction.FromDegrees(90 - theta, phi) },
            _ => reading with
            {
                Value = fault switch
                {
                    "conjugated" => Complex.Conjugate(z),
                    "re and im exchanged" => new Complex(z.Imaginary, z.Real),
                    "phase in radians" => Complex.FromPolarCoordinates(z.Magnitude, z.Phase * Math.PI / 180),
                    "10 log" => z / Math.Sqrt(z.Magnitude),
                    "40 log" => z * z.Magnitude,
                    "linear" => Complex.FromPolarCoordinates(Math.Pow(10, z.Magnitude / 20), z.Phase),
                    "one late" => At(i - 1),
                    "row lost" => At(i < 300 ? i : i + 1),
                    "slow" => Enumerable
                        .Range(0, 8)
                        .Aggregate(Complex.Zero, (sum, back) => sum + (0.9 * Math.Pow(0.1, back) * At(i - back))),
                    "compressed" => z / Math.Sqrt(1 + (0.15 * z.Power())),
                    _ => z * Complex.FromPolarCoordinates(1, 0.5 * theta * Math.PI / 180),
                },
            },
        };
    }
}
