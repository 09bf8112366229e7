using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Turntables;
using Microsoft.Extensions.Logging.Abstractions;
using UnitsNet;

namespace Hil.Bench.Tests.Procedures;

public class MeasureTests
{
    // A feed this fast reaches every element in phase, so all on is a uniform array.
    private const string UniformArray =
        "columns = 16\nrows = 16\nlevels = 2\npitch = 0.01249135\nguided_wavenumber = 1e-6";

    [Theory]
    [InlineData("keysight-pna", "", 0)]
    [InlineData("rs-znb", "trigger_cable = false", 0)]
    [InlineData("keysight-x", "", -10)]
    [InlineData("rs-nrp", "trigger_cable = false", -10)]
    public async Task Rows_come_in_the_order_asked_and_match_the_truth_through_a_pin_map(
        string receiver,
        string devices,
        double offsetDb
    )
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(
                Lab.Faulty + "wiring = 'mirror-x'",
                receiver: receiver,
                devices: devices + "\npin_map = 'mirror-x'"
            )
        );
        var patterns = bench.RandomPatterns(70);

        var run = await bench.RunAsync(Lab.Asking("measure", "theta=-20,35 phi=10", patterns));

        var rows = Lab.Rows(run);
        Assert.Equal([.. patterns, .. patterns], rows.Select(row => row.Pattern));
        Assert.Equal(
            [.. Enumerable.Repeat(-20.0, 70), .. Enumerable.Repeat(35.0, 70)],
            rows.Select(row => row.Direction.Theta.Degrees)
        );
        var scale = Math.Pow(10, offsetDb / 20);
        var error = rows.Sum(row =>
            Math.Pow(row.Value.Magnitude - (scale * bench.Truth(row.Pattern, row.Direction).Magnitude), 2)
        );
        Assert.InRange(error / rows.Sum(row => row.Value.Power()), 0, 1e-3);
        bench.AssertSafe();
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_uniform_array_has_the_beamwidth_sidelobes_directivity_and_gain_of_the_closed_forms()
    {
        await using var horn = await TestBench.StartAsync(Lab.Toml("reference_horn_dbi = 15", UniformArray));
        await horn.RunAsync(Lab.Asking("reference", "gain=15dBi"));
        await using var bench = await TestBench.StartAsync(Lab.Toml("", UniformArray));
        var runner = new BenchRunner(bench.Session, horn.Store, NullLogger.Instance);
        Task<StoredRun> MeasureAsync(string options) =>
            runner.StartAsync(Lab.Asking("measure", options, [Pattern.Uniform(256, 1)])(bench.Bench.Settings), default);

        var cut = Lab.ValuesOf(await MeasureAsync("theta=-30:30:0.5 reference=latest"));
        var sphere = Lab.ValuesOf(await MeasureAsync("theta=0:90:1.5 phi=-180:165:15"));

        // At half a wavelength: 0.886 lambda / L, the first sidelobe of 16 elements, and 4 pi A / lambda^2 = pi N.
        var measured = cut.GetProperty("cuts")[0].GetProperty("measured");
        var apertureDb = 10 * Math.Log10(Math.PI * 256);
        Assert.Equal(
            ("dBi", false),
            (cut.GetProperty("unit").GetString(), cut.GetProperty("is_relative").GetBoolean())
        );
        Assert.Equal(0, measured.Number("peak_deg"), 0.05);
        Assert.Equal(double.RadiansToDegrees(0.886 / 8), measured.Number("beamwidth_deg"), 0.05);
        Assert.Equal(-13.15 + (10 * Math.Log10(Math.Cos(Math.Asin(1.43 / 8)))), measured.Number("sidelobe_db"), 0.1);
        Assert.Equal(apertureDb, measured.Number("peak_db"), 0.05);
        Assert.True(sphere.GetProperty("is_relative").GetBoolean());
        Assert.Equal(apertureDb, sphere.GetProperty("spheres")[0].Number("directivity_dbi"), 0.3);
    }

    [Fact]
    public async Task A_horn_that_was_measured_elsewhere_in_frequency_is_refused()
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml("reference_horn_dbi = 15"));
        await bench.RunAsync(Lab.Asking("reference", "gain=15,16 frequency=11GHz,12GHz"));

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync(Lab.Asking("measure", "frequency=13GHz reference=latest", bench.RandomPatterns(1)))
        );

        Assert.Contains("from 11 to 12 GHz, and 13 GHz is needed", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("theta=-60:60:10", "theta = -60 deg")]
    [InlineData("theta=0,20,50", "theta = 50 deg")]
    [InlineData("theta=20 frequency=12GHz,13.5GHz", "13.5 GHz is needed; limits.frequency allows 11 to 13 GHz")]
    [InlineData("theta=-40:2:40", "with the step last")]
    [InlineData("theta=0:40:0", "FROM:TO:STEP")]
    [InlineData("theta=0:40:1e-9", "at most 100000 values")]
    [InlineData("frequency=12", "frequency is \"12\"")]
    [InlineData("angle=3", "has no option \"angle\"")]
    public async Task What_is_beyond_the_limits_is_refused_before_anything_moves(string options, string message)
    {
        await using var bench = await TestBench.StartAsync(
            Lab.Toml(more: "[limits]\ntheta_deg = [-45, 45]\nfrequency = ['11 GHz', '13 GHz']")
        );

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync(Lab.Asking("measure", options, bench.RandomPatterns(2)))
        );

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
        Assert.Empty(bench.Store.List());
        Assert.Equal(0, ((SimulatedTurntable)bench.Simulator.Servers["ap0.turntable"].Device).Direction.Theta.Degrees);
    }

    [Fact]
    public async Task A_frequency_that_the_analyser_lacks_fails_before_the_table_moves()
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml());
        ((SimulatedReceiver)bench.Simulator.Servers["ap0.receiver"].Device).HighestFrequency = Frequency.FromGigahertz(
            13
        );

        await Assert.ThrowsAsync<DeviceException>(() =>
            bench.RunAsync(Lab.Asking("measure", "theta=30 frequency=12GHz,14GHz", bench.RandomPatterns(2)))
        );

        Assert.Equal(0, ((SimulatedTurntable)bench.Simulator.Servers["ap0.turntable"].Device).Direction.Theta.Degrees);
        bench.AssertSafe();
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("theta=0:40:10")]
    [InlineData("theta=0,10 frequency=11.9GHz,12GHz,12.5GHz")]
    [InlineData("theta=0,10 frequency=11GHz:13GHz:50MHz")]
    public async Task A_resume_keeps_what_was_measured_and_adds_only_the_rest(string options)
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml());
        var asking = Lab.Asking("measure", options, bench.RandomPatterns(40));
        var blocks = 0;
        var run = await bench.InterruptAsync(asking, step => step is ReadingsTaken && ++blocks == 2);
        var before = Lab.Rows(run);

        await bench.Runner.ResumeAsync(run, default);

        var rows = Lab.Rows(run);
        var whole = Lab.Rows(await bench.RunAsync(asking));
        Assert.InRange(before.Length, 1, rows.Length - 1);
        Assert.Subset(rows.ToHashSet(), before.ToHashSet());
        Assert.Equal(whole.Select(row => row with { Value = 0 }), rows.Select(row => row with { Value = 0 }));
        Assert.InRange(Lab.ErrorDb(rows.Zip(whole, (found, expected) => (found.Value, expected.Value))), -200, -40);
        Assert.Contains(run.Notes(), note =>
            note is { IsWarning: false } && note.Text.Contains("across the pause", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_resume_on_a_bench_that_was_moved_is_refused()
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml());
        var run = await bench.InterruptAsync(Lab.Asking("measure", "theta=0:40:10", bench.RandomPatterns(5)), step =>
            step is ReadingsTaken
        );
        using var moved = Simulation.Start(BenchFile.Parse(Lab.Toml(Lab.Faulty + "range_loss_db = 56"), "bench.toml"));
        await using var session = await BenchSession.OpenAsync(
            bench.Bench,
            moved.Resources,
            NullLogger.Instance,
            TimeProvider.System,
            default
        );

        var refusal = await Assert.ThrowsAsync<ProcedureException>(() =>
            new BenchRunner(session, bench.Store, NullLogger.Instance).ResumeAsync(run, default)
        );

        Assert.Matches(@"changed by -(5\.9|6\.0)", refusal.Message);
    }

    [Fact]
    public async Task Drift_does_not_pass_in_silence()
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml(Lab.Faulty + "drift_db = 2\ndrift_deg = 40"));

        var run = await bench.RunAsync(Lab.Asking("measure", "theta=0,70", bench.RandomPatterns(400)));

        Assert.Contains(run.Notes(), note =>
            note.IsWarning && note.Text.Contains("The bench drifts", StringComparison.Ordinal)
        );
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("0 us", 1)]
    [InlineData("20 us", 2)]
    [InlineData("100 us", 2)]
    [InlineData("5 ms", 2)]
    public async Task Only_a_slow_surface_has_its_settling_measured_and_is_waited_for(
        string timeConstant,
        int leastChunks
    )
    {
        await using var bench = await TestBench.StartAsync(Lab.Toml(Lab.Faulty + $"time_constant = '{timeConstant}'"));

        var run = await bench.RunAsync(Lab.Asking("measure", "", bench.RandomPatterns(50)));

        Assert.Equal(leastChunks, Math.Min(2, run.Chunks(Phase.Settling, 0).Count()));
        Assert.InRange(
            Lab.ErrorDb(Lab.Rows(run).Select(row => (row.Value, bench.Truth(row.Pattern, row.Direction)))),
            -200,
            -40
        );
    }
}
