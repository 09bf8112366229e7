using System.Numerics;
using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Calibration.Fitting;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Bench.Tests.Calibrating;

public class CalibrationProcedureTests
{
    internal const string Vna = TestBench.OneAp + "receiver = 'simulated:keysight-pna'\n";
    internal const string PinOnVna = Vna + TestBench.Pin + TestBench.Imperfect;

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(PinOnVna + "coupling = 0.06\nstuck_elements = 1\ndrift_deg = 1", -35)]
    [InlineData(PinOnVna + "coupling = 0.1\ncoupling_kind = 'pattern-dependent'", -35)]
    [InlineData(TestBench.OneAp + TestBench.Pin + TestBench.Imperfect + "coupling = 0.06\ndrift_deg = 20", -35)]
    [InlineData(
        Vna + "[surface]\ncolumns = 5\nrows = 4\nlevels = 4096\n" + TestBench.Imperfect + "varactor = 'SMV1405'",
        -30
    )]
    [InlineData(Vna + "pin_map = 'serpentine'\n" + TestBench.Pin + TestBench.Imperfect + "wiring = 'serpentine'", -35)]
    public async Task The_model_predicts_the_true_surface_at_a_direction_it_never_saw(string toml, double nmseDb)
    {
        await using var bench = await TestBench.StartAsync(toml);

        var calibration = (await bench.CalibrateAsync()).Calibration(0);

        var truth = bench.Simulator.Stations[0].Surface.Truth;
        Assert.InRange(ErrorDb(calibration.Fits[0], truth, Direction.FromDegrees(31, 77)), -200, nmseDb);
        Assert.Equal(
            Enumerable.Range(0, truth.Curves.Count).Where(n => truth.Curves[n].At(1) == 0),
            calibration.DeadElements
        );
        Assert.Equal(
            Enumerable.Range(0, truth.Curves.Count).Where(n => truth.Curves[n].At(0) == 1),
            calibration.StuckElements
        );
        bench.AssertSafe();
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("rs-nrp")]
    [InlineData("keysight-x")]
    public async Task Power_alone_calibrates_too(string receiver)
    {
        await using var bench = await TestBench.StartAsync(
            $"{TestBench.OneAp}receiver = 'simulated:{receiver}'\ntrigger_cable = false\n"
                + $"turntable = 'none'\n{TestBench.Pin}{TestBench.Imperfect}range_loss_db = 30"
        );

        var fit = (await bench.CalibrateAsync()).Calibration(0).Fits[0];

        Assert.False(fit.Summary.HasPhase);
        Assert.InRange(
            ErrorDb(fit, bench.Simulator.Stations[0].Surface.Truth, Direction.Broadside, z => z.Magnitude),
            -200,
            -35
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Each_frequency_gets_its_own_fit()
    {
        await using var bench = await TestBench.StartAsync(
            PinOnVna + "[calibration]\nfrequencies = ['11 GHz', '13 GHz']\ndirections = [[20, 0]]"
        );

        var run = await bench.CalibrateAsync();

        Assert.Equal([11e9, 13e9], run.Calibration(0).Fits.Select(fit => fit.Frequency.Hertz));
        Assert.All(run.Calibration(0).Fits, fit => Assert.InRange(fit.Summary.ValidationNmseDb.Value, -200, -35));
        Assert.Contains(
            "not at 11.99",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    bench.RunAsync(s => s with { Kind = RunKind.Check, CalibrationRun = run.Id })
                )
            ).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_block_during_which_the_generator_restarted_is_measured_again()
    {
        await using var bench = await TestBench.StartAsync(
            TestBench.OneAp + "turntable = 'none'\n" + TestBench.Pin + "[calibration]\nrepeats = 5"
        );
        var blocks = 0;
        bench.OnProgress = step =>
        {
            if (step is BlockMeasured && ++blocks == 2)
            {
                bench.Simulator.Servers["ap0.source"].Reset();
            }
        };

        var run = await bench.CalibrateAsync();

        var references = run.Chunks(Phase.Calibration, 0).Select(chunk => chunk.Readings[0].Magnitude).ToArray();
        Assert.Equal(5, references.Length);
        Assert.All(references, magnitude => Assert.InRange(magnitude / references[0], 0.95, 1.05));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_slow_surface_is_waited_for()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna + "time_constant = '1 ms'");

        var run = await bench.CalibrateAsync();

        // All but 0.3% of a step takes 5.8 time constants.
        Assert.InRange(run.SweepTimingOf(0).Settling.TotalMilliseconds, 5, 8);
        Assert.InRange(run.Calibration(0).ValidationNmseDb.Value, -200, -40);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task It_says_beforehand_how_many_readings_and_stops_at_the_accuracy_asked_for()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna + "[calibration]\nrepeats = 4");
        var settings = bench.Bench.Settings with { Kind = RunKind.Calibration };
        var forecast = await BenchRunner.ForecastAsync(bench.Session, settings, default);
        bench.AssertSafe();

        var (whole, early) = (
            await bench.CalibrateAsync(),
            await bench.RunAsync(_ => settings with { AccuracyDb = -30 })
        );

        Assert.Equal(forecast.Readings, whole.Chunks(Phase.Calibration, 0).Sum(chunk => chunk.Readings.Count));
        Assert.Equal(forecast.Readings / 4, early.Chunks(Phase.Calibration, 0).Sum(chunk => chunk.Readings.Count));
        Assert.InRange(early.Calibration(0).PredictionNmseDb, -200, -30);
    }

    [Fact]
    public async Task A_stored_run_is_fitted_again_without_hardware()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna);
        var run = await bench.CalibrateAsync();

        var again = StoredMeasurements.Refit(run, 0, null, new FitSettings(), default);

        Assert.Equal(run.Calibration(0).Fits[0].Response.Feeder, again.Fits[0].Response.Feeder);
        Assert.Equal(run.Calibration(0).Device, again.Device);
    }

    [Fact]
    public async Task A_wrong_wiring_map_is_warned_of()
    {
        await using var bench = await TestBench.StartAsync(PinOnVna + "wiring = 'mirror-x'");

        Assert.Contains((await bench.CalibrateAsync()).Notes(), note =>
            note.IsWarning && note.Text.Contains("mirror", StringComparison.Ordinal)
        );
    }

    /// <summary>On new random patterns, allowing for the range's gain and phase.</summary>
    internal static double ErrorDb(
        FrequencyFit fit,
        SurfaceResponse truth,
        Direction direction,
        Func<Complex, Complex> view = null
    )
    {
        var random = new Random(9);
        view ??= z => z;
        var pairs = Enumerable
            .Range(0, 200)
            .Select(_ => new Pattern([.. truth.Feeder.Select(_ => (ushort)random.Next(truth.Surface.WireLevels))]))
            .Select(pattern =>
                (Model: view(fit.Predict(pattern, direction)), True: view(truth.Predict(pattern, direction)))
            )
            .ToArray();
        var overlap = pairs.Aggregate(Complex.Zero, (sum, p) => sum + (p.Model * Complex.Conjugate(p.True))).Magnitude;
        return 10
            * Math.Log10(
                1
                    - (
                        overlap
                        * overlap
                        / pairs.Sum(p => Math.Pow(p.Model.Magnitude, 2))
                        / pairs.Sum(p => Math.Pow(p.True.Magnitude, 2))
                    )
            );
    }
}
