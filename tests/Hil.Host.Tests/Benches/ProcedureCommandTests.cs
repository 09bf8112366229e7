using System.Net.Http.Json;
using System.Numerics;
using System.Text.Json;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Host.Benches;

namespace Hil.Host.Tests.Benches;

public sealed class ProcedureCommandTests : SmallBenchTest
{
    [Theory]
    [InlineData("keysight-pna", "re,im")]
    [InlineData("keysight-x", "phase_group,re,im")]
    [InlineData("rs-nrp", "power_dbm")]
    public async Task A_measured_file_can_be_fitted_and_has_the_units_of_a_calibration(string receiver, string columns)
    {
        var bench = Bench(receiver, "[calibration]\ndirections = [0]\nquick = true");
        await InStoreAsync("calibrate", bench, "--out", Folder.PathOf("live.json"));

        var run = await InStoreAsync("measure", bench, Patterns(150), "--out", Folder.PathOf("measured.csv"));

        Assert.Equal(receiver == "keysight-pna", run.GetProperty("result").GetProperty("has_phase").GetBoolean());

        var fit = await Cli.JsonAsync(
            "fit",
            Folder.PathOf("measured.csv"),
            "--surface",
            Folder.Write("surface.toml", Surface),
            "--out",
            Folder.PathOf("file.json"),
            "--quick"
        );
        Assert.StartsWith(
            $"theta_deg,phi_deg,frequency_hz,{columns},e0",
            File.ReadLines(Folder.PathOf("measured.csv")).First(),
            StringComparison.Ordinal
        );
        Assert.InRange(fit.GetProperty("validation_nmse_db").GetDouble(), -200, -25);
        var measured = MeasurementFile
            .Read(Folder.PathOf("measured.csv"), SurfaceFile.Read(Folder.PathOf("surface.toml")))
            .Readings;
        var predicted = (await Cli.JsonAsync("predict", Folder.PathOf("live.json"), Patterns(150)))
            .GetProperty("predictions")
            .EnumerateArray()
            .Select(row => Math.Pow(10, row.GetProperty("power_dbm").GetDouble() / 20));
        var error = predicted
            .Zip(measured, (expected, reading) => Math.Pow(expected - reading.Value.Magnitude, 2))
            .Sum();
        Assert.InRange(error / measured.Sum(reading => reading.Value.Power()), 0, 3e-3);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_killed_measurement_loses_nothing_and_its_resume_needs_no_pattern_file()
    {
        var patterns = Patterns(300);
        var expected = File.ReadAllLines(patterns)[1..];
        using var store = RunStore.Open(Folder.PathOf("store"), TimeProvider.System);
        string[] command = ["measure", Bench(), patterns, "--theta", "-60:60:1", "--out", Folder.PathOf("out.csv")];
        var committed = new List<Complex[]>();
        foreach (var moment in new[] { 3000, 12_000 })
        {
            using (var process = new HilProcess([.. command, "--store", store.Folder]))
            {
                await Eventually.TrueAsync(() => process.HasExited || store.List().Any(run => run.Readings >= moment));
                committed.Add([
                    .. MeasuredRows.Of(MeasuredRows.ChunksOf(store.Get("latest"))).Select(row => row.Value),
                ]);
            }

            File.Delete(patterns);
            command = ["resume", "latest"];
        }

        Assert.Equal(RunStatus.Interrupted, store.List().Single().Status);
        await InStoreAsync(command);

        var rows = MeasurementFile
            .Read(Folder.PathOf("out.csv"), SurfaceFile.Read(Folder.Write("surface.toml", Surface)))
            .Readings;
        Assert.Equal(
            Enumerable.Range(-60, 121).SelectMany(theta => expected.Select(levels => ((double)theta, levels))),
            rows.Select(row => (row.Direction.Theta.Degrees, string.Join(',', row.Pattern.Levels.ToArray())))
        );
        Assert.All(committed, before => Assert.Equal(before, rows.Take(before.Length).Select(row => row.Value)));
    }

    [Theory]
    [InlineData("patterns.csv", "would be overwritten")]
    [InlineData("out.xlsx", "names no format")]
    [InlineData("patterns.csv/out.csv", "cannot be written")]
    public async Task An_output_that_could_not_be_written_is_refused_before_measuring(string output, string message)
    {
        var result = await Cli.RunAsync(
            "measure",
            Bench(),
            Patterns(3),
            "--out",
            Folder.PathOf(output),
            "--store",
            Folder.PathOf("store")
        );

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.False(RunStore.Exists(Folder.PathOf("store")));
    }

    [Fact]
    public async Task An_export_follows_its_extension_and_refuses_an_unknown_one()
    {
        await InStoreAsync("measure", Bench(), Folder.Write("grid.csv", Grid));

        await InStoreAsync("runs", "export", "latest", "--out", Folder.PathOf("run.mat"));
        var unknown = await Cli.RunAsync(
            "runs",
            "export",
            "latest",
            "--out",
            Folder.PathOf("run.xlsx"),
            "--store",
            Folder.PathOf("store")
        );

        Assert.StartsWith(
            "MATLAB 5.0",
            await File.ReadAllTextAsync(Folder.PathOf("run.mat")),
            StringComparison.Ordinal
        );
        Assert.Equal(2, unknown.ExitCode);
        Assert.False(File.Exists(Folder.PathOf("run.xlsx")));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_plugin_gets_a_command_a_report_and_a_job()
    {
        var plugin = typeof(Hil.Plugin.ElementScan).Assembly.Location;
        var bench = Bench();
        using var simulator = Simulation.Start(BenchFile.Load(bench));
        var dead = simulator.Stations[0].Surface.Truth.Curves.Index().Single(curve => curve.Item.At(1) == 0).Index;

        var result = await InStoreAsync("element-scan", bench, "--level", "1", "--plugin", plugin);
        using var serve = new HilProcess(
            "--plugin",
            plugin,
            "serve",
            bench,
            "--port",
            "0",
            "--store",
            Folder.PathOf("store"),
            "--json"
        );
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(JsonElement.Parse(await serve.ReadLineAsync()).GetProperty("url").GetString()),
        };
        (
            await http.PostAsJsonAsync("api/jobs", new { kind = "element-scan", options = new { level = 1 } })
        ).EnsureSuccessStatusCode();
        await Eventually.TrueAsync(async () =>
            (await http.GetStringAsync("api/jobs/1")).Contains("completed", StringComparison.Ordinal)
        );

        Assert.Equal(
            ("element-scan", dead),
            (result.GetProperty("kind").GetString(), result.GetProperty("result").GetProperty("weakest").GetInt32())
        );
        Assert.Contains(
            "Each element alone.",
            await File.ReadAllTextAsync(result.GetProperty("report").GetString()),
            StringComparison.Ordinal
        );
        Assert.Contains(
            $"Element {dead} is the weakest.",
            await http.GetStringAsync("api/runs/latest/result"),
            StringComparison.Ordinal
        );
        Assert.Equal(
            13,
            (await InStoreAsync("runs", "show", "latest")).GetProperty("result").GetProperty("readings").GetInt32()
        );
        Assert.Contains(
            "cannot be used as a plugin",
            (await Cli.RunAsync("runs", "list", "--plugin", bench)).Error,
            StringComparison.Ordinal
        );
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task A_terminal_gets_a_bar_with_the_time_left_and_a_pipe_gets_none()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs a pseudo-terminal.");
        string[] command =
        [
            "measure",
            Bench(),
            Patterns(100),
            "--theta",
            "-90:90:0.5",
            "--store",
            Folder.PathOf("store"),
        ];

        var onTerminal = await OutsideTool.RunAsync(
            await OutsideTool.PythonWithAsync("pty"),
            ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", "dotnet", Cli.Assembly, .. command]
        );

        Assert.Matches(@"\r\[#+\.+\] \d+ of 36100 readings, \d+ (s|min) left", onTerminal.Out);
        Assert.Matches(@"\r +\r[^\r]*Run \S+, ""bench"": measure, completed", onTerminal.Out);
        Assert.DoesNotContain(
            "[#",
            (await Cli.RunAsync([.. command[..3], .. command[5..]])).Error,
            StringComparison.Ordinal
        );
    }
}
