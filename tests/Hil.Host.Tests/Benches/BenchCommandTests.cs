using System.Text.Json;
using Hil.Host.Benches;

namespace Hil.Host.Tests.Benches;

public sealed class BenchCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static TheoryData<string> LabTemplates => ["turntable", "switch", "power", "mixed", "controller"];

    private string Store => _folder.PathOf("store");

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(LabTemplates))]
    public async Task Every_template_passes_the_doctor_calibrates_and_runs_as_it_stands(string template)
    {
        var bench = _folder.PathOf("bench.toml");
        await Cli.JsonAsync("init", template, "--out", bench);

        Assert.Equal(0, (await Cli.RunAsync("doctor", bench)).ExitCode);
        var calibration = await Cli.JsonAsync("calibrate", bench, "--store", Store);
        var run = await Cli.JsonAsync("run", bench, "--calibration", "latest", "--store", Store);

        Assert.All(calibration.GetProperty("calibrations").EnumerateArray(), fit =>
            Assert.InRange(fit.GetProperty("validation_nmse_db").GetDouble(), -100, -25)
        );
        Assert.All(run.GetProperty("intervals").EnumerateArray(), interval =>
        {
            Assert.InRange(interval.GetProperty("time").GetDouble(), 0, 4);
            Assert.Equal(
                interval.GetProperty("serving").GetArrayLength(),
                interval.GetProperty("predicted_rates").GetArrayLength()
            );
            Assert.Equal(
                template == "power" ? JsonValueKind.Null : JsonValueKind.Array,
                interval.GetProperty("measured_rates").ValueKind
            );
        });
        var report = await File.ReadAllTextAsync(run.GetProperty("report").GetString());
        Assert.Contains("<h2>Rates</h2>", report, StringComparison.Ordinal);
        Assert.Equal(template == "turntable", report.Contains("stand-in&quot; plays them", StringComparison.Ordinal));
        Assert.Equal(
            [
                (run.GetProperty("run_id").GetString(), "run", "completed"),
                (calibration.GetProperty("run_id").GetString(), "calibration", "completed"),
            ],
            (await Cli.JsonAsync("runs", "list", "--store", Store))
                .EnumerateArray()
                .Select(row =>
                    (
                        row.GetProperty("id").GetString(),
                        row.GetProperty("kind").GetString(),
                        row.GetProperty("status").GetString()
                    )
                )
        );
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("columns = 8", true, 0, "both leads")]
    [InlineData("columns = 9", true, 1, "this controller needs rows = 8, columns = 8")]
    [InlineData("columns = 8", false, 1, "Cure for ap0.controller: Join the controller's trigger output")]
    public async Task The_doctor_finds_a_wrong_grid_and_a_missing_cable(
        string columns,
        bool wired,
        int exitCode,
        string advice
    )
    {
        var text = BenchTemplates.Text("switch");
        using var lab = Simulation.Start(
            Bench.Files.BenchFile.Parse(
                text.Replace(
                    "trigger_cable = true",
                    $"trigger_cable = {(wired ? "true" : "false")}",
                    StringComparison.Ordinal
                ),
                "lab.toml"
            )
        );

        var result = await Cli.RunAsync(
            "doctor",
            _folder.Write(
                "bench.toml",
                AsReal(text.Replace("columns = 8", columns, StringComparison.Ordinal), kind =>
                    lab.Resources["ap0." + kind]
                )
            )
        );

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(advice, result.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Init_never_overwrites()
    {
        var mine = _folder.Write("bench.toml", "mine");

        Assert.Equal(2, (await Cli.RunAsync("init", "--out", mine)).ExitCode);
        Assert.Equal("mine", await File.ReadAllTextAsync(mine));
    }

    [Theory]
    [InlineData("[association]\nserving_aps = 17", "at most the 16 APs")]
    [InlineData("[association]\nserving_aps = 2", "at least the UAV's 4 antennas")]
    [InlineData("[[uav]]\nantennas = [[5, 3.75, 12]]", "from the position of ap[0]")]
    [InlineData("[[uav]]\nantennas = [[5, 2.75, 12]]", "from the position of ap[0] at 1 s")]
    [InlineData("[radio]\nnoise_power = nan", "is NaN")]
    [InlineData("[simulation]\ncupling = 0.1", "the nearest is coupling")]
    [InlineData("[surface]\npitch = '5 kg'", "must be a length")]
    public async Task Impossible_input_gets_one_line_and_exit_code_2(string toml, string message)
    {
        var result = await Cli.RunAsync("run", _folder.Write("bad.toml", toml), "--store", Store);

        Assert.Equal((2, ""), (result.ExitCode, result.Out));
        Assert.Contains(message, Assert.Single(result.Error.Trim().Split('\n')), StringComparison.Ordinal);
        Assert.False(Directory.Exists(Store));
    }

    [Fact]
    public async Task A_bench_file_serves_associate_as_a_scenario()
    {
        var result = await Cli.JsonAsync("associate", _folder.Write("bench.toml", BenchTemplates.Text("turntable")));

        Assert.Equal(4, result.GetProperty("rates").GetArrayLength());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task Names_stay_text_in_the_terminal_the_report_and_the_exports()
    {
        const string Name = "<script>alert(1)</script>[red]\n'; DROP";
        var bench = _folder.Write(
            "bench.toml",
            BenchTemplates.Text("mixed").Replace("\"prototype\"", "\"=1+1<script>\\n*RST\"", StringComparison.Ordinal)
        );

        var run = await Cli.RunAsync("run", bench, "--calibrate", "--name", Name, "--store", Store);
        var list = await Cli.RunAsync("runs", "list", "--store", Store);

        Assert.Equal(0, run.ExitCode);
        Assert.Contains(@"<script>alert(1)</script>[red]\x0A'; DROP", list.Out, StringComparison.Ordinal);
        var report = await File.ReadAllTextAsync(
            Directory.GetFiles(Store, "report.html", SearchOption.AllDirectories)[0]
        );
        Assert.DoesNotContain("<script", report, StringComparison.Ordinal);
        Assert.Contains("=1+1&lt;script&gt;", report, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_stored_run_exports_in_every_format_and_its_measurements_fit()
    {
        var bench = _folder.Write("bench.toml", BenchTemplates.Text("turntable"));
        var surface = _folder.Write(
            "surface.toml",
            "[radio]\nfrequency = '12 GHz'\n[surface]\ncolumns = 8\nrows = 8\nlevels = 2"
        );
        var live = (await Cli.JsonAsync("run", bench, "--calibrate", "--store", Store)).GetProperty("calibrations")[0];

        foreach (
            var (format, start) in new[]
            {
                ("csv", "run,phase"),
                ("rates", "run,interval"),
                ("html", "<!doctype"),
                ("hdf5", "\u0089HDF"),
                ("measurements", "theta_deg"),
                ("calibration", "{"),
            }
        )
        {
            await Cli.JsonAsync(
                "runs",
                "export",
                "latest",
                "--format",
                format,
                "--out",
                _folder.PathOf(format),
                "--store",
                Store
            );
            Assert.StartsWith(
                start,
                await File.ReadAllTextAsync(_folder.PathOf(format), System.Text.Encoding.Latin1),
                StringComparison.Ordinal
            );
        }

        var fromFile = await Cli.JsonAsync(
            "fit",
            _folder.PathOf("measurements"),
            "--surface",
            surface,
            "--out",
            _folder.PathOf("a.json")
        );
        var fromStore = await Cli.JsonAsync(
            "runs",
            "fit",
            "latest",
            "--out",
            _folder.PathOf("b.json"),
            "--store",
            Store
        );
        Assert.All([fromFile, fromStore], fit =>
            Assert.Equal(
                live.GetProperty("validation_nmse_db").GetDouble(),
                fit.GetProperty("validation_nmse_db").GetDouble(),
                0.1
            )
        );
        Assert.Equal(
            4,
            (await Cli.JsonAsync("runs", "associate", "latest", "--patterns", "joint", "--store", Store))
                .GetProperty("intervals")
                .GetArrayLength()
        );
        Assert.Equal(
            2,
            (
                await Cli.RunAsync(
                    "runs",
                    "export",
                    "latest",
                    "--out",
                    Path.Combine(Store, "runs.db"),
                    "--store",
                    Store
                )
            ).ExitCode
        );
        Assert.Equal(2, (await Cli.RunAsync("runs", "show", "absent", "--store", Store)).ExitCode);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public async Task Ctrl_C_leaves_the_devices_of_another_process_safe_and_exits_130()
    {
        var text = BenchTemplates
            .Text("switch")
            .Replace("intervals = 2", "intervals = 100000", StringComparison.Ordinal);
        using var lab = new HilProcess("sim", _folder.Write("lab.toml", text), "--json");
        var resources = JsonElement
            .Parse(await lab.ReadLineAsync())
            .GetProperty("devices")
            .EnumerateArray()
            .ToDictionary(d => d.GetProperty("kind").GetString(), d => d.GetProperty("resource").GetString());
        using var run = new HilProcess(
            "run",
            _folder.Write("bench.toml", AsReal(text, kind => resources[kind])),
            "--store",
            Store
        );
        await Eventually.TrueAsync(async () =>
            (await Cli.JsonAsync("runs", "list", "--store", Store))
                .EnumerateArray()
                .Any(row => row.GetProperty("readings").GetInt64() > 20)
        );

        Assert.Equal(130, await run.SignalAsync("INT"));

        Assert.Contains("hil resume", await run.Error, StringComparison.Ordinal);
        Assert.Equal("0", (await Cli.RunAsync("scpi", resources["receiver"], "OUTP?")).Out.Trim());
        Assert.StartsWith(
            "0000000000000000",
            (await Cli.RunAsync("scpi", resources["controller"], "PATT?")).Out,
            StringComparison.Ordinal
        );
        Assert.Equal(
            "interrupted",
            (await Cli.JsonAsync("runs", "list", "--store", Store))[0].GetProperty("status").GetString()
        );
    }

    public void Dispose() => _folder.Dispose();

    private static string AsReal(string bench, Func<string, string> resourceOf) =>
        System.Text.RegularExpressions.Regex.Replace(bench, "(?m)^(controller|receiver|switch) = \"[^\"]*\"", match =>
            $"{match.Groups[1]} = \"{resourceOf(match.Groups[1].Value)}\""
        );
}
