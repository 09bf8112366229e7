using Hil.Association.Patterns;
using Hil.Bench.Flights;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Benchmarks.Calibration;
using Hil.Calibration.Fitting;
using Hil.Calibration.Results;
using Hil.Core.Surfaces;
using Hil.Host.Runs;

namespace Hil.Bench.Tests.Calibrating;

/// <summary>Surfaces that are no plain grid, and benches that are not ideal, through the wires.</summary>
public class BuiltSurfaceTests
{
    private const string Vna = TestBench.OneAp + "receiver = 'simulated:keysight-pna'\n";
    private const string Errors =
        "\nlevels = 2\n[simulation]\ngain_error_db = 1\nphase_error_deg = 20\nwavenumber_error = 0.1\n";

    public static TheoryData<string> Surfaces =>
        [
            "columns = 6\nrows = 4\npitch = [0.005, 0.011]\nrow_waveguides = 'alternating'" + Errors + "loading = 0.1",
            MixedCases.Staggered(6, 4) + "\nfeeds = [[-0.011, 0], [0.012, 0.004]]" + Errors + "coupling = 0.05",
            MixedCases.Circular(2) + "\nhorn = [0, -0.02, 0.06]" + Errors,
            "columns = 12\nrows = 4\ngroup = [2, 1]" + Errors,
        ];

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(Surfaces))]
    public async Task Any_surface_is_calibrated_and_then_serves_UAVs_at_the_rates_predicted(string keys)
    {
        await using var bench = await TestBench.StartAsync($"{TestBench.OneAp}[surface]\n{keys}");

        var calibrated = await bench.CalibrateAsync();
        var run = await bench.RunAsync(s =>
            s with
            {
                CalibrationRun = calibrated.Id,
                Association = s.Association with { Patterns = PatternMethod.Joint },
            }
        );

        Assert.InRange(calibrated.Calibration(0).PredictionNmseDb, -100, -25);
        var rates = RatePoint.Of(Assert.Single(run.Intervals()));
        Assert.InRange(rates.MeasuredMin.Value / rates.PredictedMin, 0.85, 1.15);
        Assert.InRange(rates.MeasuredMin.Value, 0.5, 20);
        Assert.Contains(
            "<figure>",
            new RunFiles(calibrated, ProcedureRegistry.BuiltIn).Page(0).ToString(),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "<figure>",
            new RunFiles(run, ProcedureRegistry.BuiltIn).Page(null).ToString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_near_source_on_a_crooked_azimuth_elevation_table_gives_the_far_field()
    {
        const string Range =
            "source_distance = 0.4\npivot_offset = [0.01, 0, 0.015]\n"
            + "axis_scale = [0.9, 1]\n[calibration]\ndistance = '40 cm'";
        await using var bench = await TestBench.StartAsync(
            $"{Vna}turntable = {{ resource = 'simulated', mount = 'azimuth-elevation' }}\n"
                + $"[surface]\ncolumns = 6\nrows = 6{Errors}{Range}"
        );

        var fit = (await bench.CalibrateAsync()).Calibration(0).Fits[0];

        Assert.Contains(
            "azimuth axis has the wrong scale: it turns 0.900",
            Assert.Single(fit.Summary.Warnings),
            StringComparison.Ordinal
        );
        Assert.InRange(
            CalibrationProcedureTests.ErrorDb(
                fit,
                bench.Simulator.Stations[0].Surface.Truth,
                Direction.FromDegrees(31, 77)
            ),
            -200,
            -35
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Measuring_goes_on_while_a_richer_model_pays_and_is_resumed_beyond_the_first_plan()
    {
        const string Cavity =
            Vna
            + "turntable = 'none'\n[surface]\ncolumns = 5\nrows = 4"
            + Errors
            + "loading = 0.3\nirregular_cavity = true\nrange_loss_db = 30\n";
        await using var fixedPlan = await TestBench.StartAsync(Cavity + "[calibration]\nrepeats = 2");
        await using var open = await TestBench.StartAsync(Cavity);

        var stopped = (await fixedPlan.CalibrateAsync()).Calibration(0).Fits[0];
        var interrupted = await open.InterruptAsync(
            s => s with { Kind = RunKind.Calibration },
            step => step is BlockMeasured { Done: > 200 }
        );
        await open.Runner.ResumeAsync(interrupted, default);

        var extended = open.Store.Get("latest").Calibration(0).Fits[0];
        double Error(FrequencyFit fit) =>
            CalibrationProcedureTests.ErrorDb(fit, open.Simulator.Stations[0].Surface.Truth, Direction.Broadside);
        Assert.InRange(extended.Summary.Readings, 3 * stopped.Summary.Readings, 10_000);
        Assert.InRange(Error(extended), -200, Error(stopped) - 15);
    }

    // Twelve of the benchmark's fifty: the quick ones among those with an effect that no model has, or a fault of the
    // range.
    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    [InlineData(11)]
    [InlineData(12)]
    [InlineData(18)]
    [InlineData(19)]
    [InlineData(20)]
    [InlineData(21)]
    [InlineData(23)]
    [InlineData(24)]
    [InlineData(25)]
    public void The_stated_error_is_never_3_dB_better_than_the_true_one(int seed)
    {
        var simulated = MixedCases.Draw(seed).Case;

        var calibration = Calibrator.Fit(simulated.Measure(), simulated.Surface);

        var fit = CalibrationFile.Parse(CalibrationFile.ToJson(calibration), "c.json").Fits[0];
        Assert.InRange(fit.Summary.PredictionNmseDb - simulated.TrueErrorDb(fit), -3, 14);
    }
}
