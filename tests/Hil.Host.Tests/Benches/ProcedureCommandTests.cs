using System.Net.Http.Json;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Store;
using Hil.Calibration.Files;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Host.Benches;
using Hil.SimulatedDevices.Controllers;

namespace Hil.Host.Tests.Benches;

public sealed class ProcedureCommandTests : IDisposable
{
    private const string Surface = "[radio]\nfrequency = '12 GHz'\n[surface]\ncolumns = 4\nrows = 3\nlevels = 2\n";
    private const string Header = "e0,e1,e2,e3,e4,e5,e6,e7,e8,e9,e10,e11";
    private const string Grid = "1,0,0,1\n0,1,1,0\n1,1,0,0\n";

    private readonly TemporaryFolder _folder = new();

    [Theory]
    [InlineData("keysight-pna", "re,im")]
    [InlineData("keysight-x", "phase_group,re,im")]
    [InlineData("rs-nrp", "power_dbm")]
    public async Task A_measured_file_can_be_fitted_and_has_the_units_of_a_calibration(string receiver, string columns)
    {
        var bench = Bench(receiver, "[calibration]\ndirections = [0]\nquick = true");
        await InStoreAsync("calibrate", bench, "--out", _folder.PathOf("live.json"));

        var run = await InStoreAsync("measure", bench, Patterns(150), "--out", _folder.PathOf("measured.csv"));

        Assert.Equal(receiver == "keysight-pna", run.GetProperty("result").GetProperty("has_phase").GetBoolean());

        var fit = await Cli.JsonAsync(
            "fit",
            _folder.PathOf("measured.csv"),
            "--surface",
            _folder.Write("surface.toml", Surface),
            "--out",
            _folder.PathOf("file.json"),
            "--quick"
        );
        Assert.StartsWith(
            $"theta_deg,phi_deg,frequency_hz,{columns},e0",
            File.ReadLines(_folder.PathOf("measured.csv")).First(),
            StringComparison.Ordinal
        );
        Assert.InRange(fit.GetProperty("validation_nmse_db").GetDouble(), -200, -25);
        var measured = MeasurementFile
            .Read(_folder.PathOf("measured.csv"), SurfaceFile.Read(_folder.PathOf("surface.toml")))
            .Readings;
        var predicted = (await Cli.JsonAsync("predict", _folder.PathOf("live.json"), Patterns(150)))
            .GetProperty("predictions")
            .EnumerateArray()
            .Select(row => Math.Pow(10, row.GetProperty("power_dbm").GetDouble() / 20));
        var error = predicted
            .Zip(measured, (expected, reading) => Math.Pow(expected - reading.Value.Magnitude, 2))
            .Sum();
        Assert.InRange(error / measured.Sum(reading => reading.Value.Power()), 0, 3e-3);
    }

    [Fact]
    public async Task A_killed_measurement_loses_nothing_and_its_resume_needs_no_pattern_file()
    {
        var patterns = Patterns(300);
        var expected = File.ReadAllLines(patterns)[1..];
        using var store = RunStore.Open(_folder.PathOf("store"), TimeProvider.System);
        string[] command = ["measure", Bench(), patterns, "--theta", "-60:60:1", "--out", _folder.PathOf("out.csv")];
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
            .Read(_folder.PathOf("out.csv"), SurfaceFile.Read(_folder.Write("surface.toml", Surface)))
            .Readings;
        Assert.Equal(
            Enumerable.Range(-60, 121).SelectMany(theta => expected.Select(levels => ((double)theta, levels))),
            rows.Select(row => (row.Direction.Theta.Degrees, string.Join(',', row.Pattern.Levels.ToArray())))
        );
        Assert.All(committed, before => Assert.Equal(before, rows.Take(before.Length).Select(row => row.Value)));
    }

    [Fact]
    public void A_large_pattern_file_is_streamed_in_any_encoding_and_a_bad_row_is_named()
    {
        var surface = SurfaceFile.Read(_folder.Write("surface.toml", Surface));
        var lines = File.ReadAllLines(Patterns(180_000));
        foreach (var encoding in new[] { Encoding.Unicode, Encoding.UTF8 })
        {
            File.WriteAllText(_folder.PathOf("large.csv"), string.Join("\r\n", lines).Replace(',', ';'), encoding);

            var patterns = PatternBatch.Read(_folder.PathOf("large.csv"), surface).SelectMany(batch => batch.Patterns);

            Assert.Equal(lines[1..], patterns.Select(pattern => string.Join(',', pattern.Levels.ToArray())));
        }

        File.AppendAllText(_folder.PathOf("large.csv"), "\r\n0;1;7");
        Assert.Contains(
            "line 180002: e2 is \"7\"",
            Assert
                .Throws<InputException>(() => PatternBatch.Read(_folder.PathOf("large.csv"), surface).Count())
                .Message,
            StringComparison.Ordinal
        );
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
            _folder.PathOf(output),
            "--store",
            _folder.PathOf("store")
        );

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.False(RunStore.Exists(_folder.PathOf("store")));
    }

    [Fact]
    public async Task An_export_follows_its_extension_and_refuses_an_unknown_one()
    {
        await InStoreAsync("measure", Bench(), _folder.Write("grid.csv", Grid));

        await InStoreAsync("runs", "export", "latest", "--out", _folder.PathOf("run.mat"));
        var unknown = await Cli.RunAsync(
            "runs",
            "export",
            "latest",
            "--out",
            _folder.PathOf("run.xlsx"),
            "--store",
            _folder.PathOf("store")
        );

        Assert.StartsWith(
            "MATLAB 5.0",
            await File.ReadAllTextAsync(_folder.PathOf("run.mat")),
            StringComparison.Ordinal
        );
        Assert.Equal(2, unknown.ExitCode);
        Assert.False(File.Exists(_folder.PathOf("run.xlsx")));
    }

    [Fact]
    public async Task Predict_and_apply_take_either_form_and_apply_uses_a_benchs_pin_map()
    {
        string[] forms =
        [
            _folder.Write("grid.csv", Grid),
            _folder.Write("row.csv", $"{Header}\n{Grid.Trim().Replace('\n', ',')}\n"),
        ];
        await InStoreAsync(
            "calibrate",
            Bench(more: "[calibration]\nquick = true"),
            "--out",
            _folder.PathOf("cal.json")
        );
        using var simulator = Simulation.Start(BenchFile.Load(Bench()));
        var board = (ISimulatedSurface)simulator.Servers["ap0.controller"].Device;
        var resource = simulator.Resources["ap0.controller"];
        var wired = _folder.Write(
            "wired.toml",
            $"{Surface}[[ap]]\nposition = [0, 0, 9]\n[association]\nserving_aps = 1\n[fleet]\nantennas = 1\n"
                + $"[devices]\ncontroller = '{resource}'\nreceiver = "
                + $"'{simulator.Resources["ap0.receiver"]}'\npin_map = 'mirror-x'"
        );

        var predictions = new List<string>();
        foreach (var form in forms)
        {
            predictions.Add(
                (await Cli.JsonAsync("predict", _folder.PathOf("cal.json"), form, "--theta", "20")).ToString()
            );
            await Cli.JsonAsync("apply", resource, form);
            Assert.Equal("100101101100", string.Concat(board.Pattern.Levels.ToArray()));
            await Cli.JsonAsync("apply", wired, form);
            Assert.Equal("100101100011", string.Concat(board.Pattern.Levels.ToArray()));
        }

        Assert.Equal(predictions[0], predictions[1]);
        Assert.Contains(
            "choose one with --row",
            (await Cli.RunAsync("apply", wired, Patterns(3))).Error,
            StringComparison.Ordinal
        );

        // The twins of another process are reached like real devices, and must not pass for them.
        var measured = await Cli.RunAsync("measure", wired, forms[0], "--store", _folder.PathOf("store"));
        Assert.Contains("every AP is simulated", measured.Out, StringComparison.Ordinal);
    }

    [Fact]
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
            _folder.PathOf("store"),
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
            _folder.PathOf("store"),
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

    public void Dispose() => _folder.Dispose();

    private Task<JsonElement> InStoreAsync(params string[] command) =>
        Cli.JsonAsync([.. command, "--store", _folder.PathOf("store")]);

    private string Bench(string receiver = "keysight-pna", string more = "") =>
        _folder.Write(
            "bench.toml",
            $"{Surface}[[ap]]\nposition = [0, 0, 9]\n[association]\nserving_aps = 1\n"
                + $"[fleet]\nantennas = 1\n[devices]\nreceiver = 'simulated:{receiver}'\n{more}\n"
                + "[simulation]\nphase_error_deg = 25\ndead_elements = 1\n"
        );

    private string Patterns(int count)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, count)
            .Select(_ => string.Join(',', Enumerable.Range(0, 12).Select(_ => random.Next(2))));
        return _folder.Write("patterns.csv", string.Join('\n', rows.Prepend(Header)));
    }
}
