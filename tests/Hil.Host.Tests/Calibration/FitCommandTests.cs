using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Hil.Calibration.Results;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Tests.Calibration;

public sealed class FitCommandTests : IDisposable
{
    private static readonly Complex[] Feeder = [new(0.2, 0.1), new(-0.1, 0.2), new(0.1, -0.2), new(0.2, -0.1)];
    private readonly TemporaryFolder _folder = new();

    private string Calibration => _folder.PathOf("cal.json");

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("calibration/pin-linear", -51.1)]
    [InlineData("calibration/pin-loaded", -50.9)]
    [InlineData("calibration/varactor", -48.7)]
    [InlineData("calibration/dipoles", -46.5)]
    [InlineData("calibration/pin-power", -49.6)]
    [InlineData("calibration/series", -42)]
    [InlineData("calibration/cavity", -42)]
    [InlineData("calibration/near-range", -38)]
    [InlineData("calibration/chamber", -22, "element 0 never changes")]
    [InlineData("faults/conjugated", -45, "time convention")]
    [InlineData("faults/radians", -45, "radians")]
    [InlineData("faults/theta-scale", -45, "turns 0.900 degrees")]
    [InlineData("faults/fixed-element", -45, "element 0 never changes")]
    public async Task A_shared_case_is_predicted_within_its_target_and_not_flattered(
        string name,
        double targetDb,
        string warning = null
    )
    {
        var folder = Repository.Shared("cases/" + name);
        string In(string file) => Path.Combine(folder, file);

        var fit = await Cli.JsonAsync("fit", In("measured.csv"), "--surface", In("surface.toml"), "--out", Calibration);
        var predicted = Rows((await Cli.RunAsync("predict", Calibration, In("held-out.csv"))).Out);

        var isPower = File.ReadLines(In("held-out.csv")).First().Contains("power_dbm", StringComparison.Ordinal);
        var pairs = Rows(File.ReadAllText(In("held-out.csv")))
            .Zip(predicted, (truth, row) =>
                isPower
                    ? (Math.Pow(10, truth[2] / 20), Math.Pow(10, row[2] / 20))
                    : (Truth: new Complex(truth[2], truth[3]), Predicted: new Complex(row[0], row[1]))
            )
            .ToArray();
        Assert.Equal(File.ReadLines(In("held-out.csv")).Count() - 1, predicted.Length);
        var error =
            10
            * Math.Log10(
                pairs.Sum(p => Math.Pow((p.Item1 - p.Item2).Magnitude, 2))
                    / pairs.Sum(p => Math.Pow(p.Item1.Magnitude, 2))
            );
        Assert.InRange(error, -70, targetDb);
        Assert.InRange(fit.GetProperty("prediction_nmse_db").GetDouble(), error - 3, error + 13);
        if (name == "calibration/chamber")
        {
            Assert.Equal(error, fit.GetProperty("validation_nmse_db").GetDouble(), 3.0);
        }

        // The near range comes with no list of its dead elements.
        if (name != "calibration/near-range")
        {
            var dead = File.Exists(In("dead-elements.txt")) ? File.ReadAllText(In("dead-elements.txt")).Trim() : "";
            Assert.Equal(dead, string.Join(' ', fit.GetProperty("dead_elements").EnumerateArray()));
        }

        var warnings = fit.GetProperty("warnings").EnumerateArray().Select(line => line.GetString());
        Assert.Matches(warning ?? "^$", string.Join('\n', warnings));
    }

    [SkippableFact]
    public async Task Ctrl_C_saves_the_best_model_so_far()
    {
        var folder = Repository.Shared("cases/calibration/cavity");
        using var interrupt = new CancellationTokenSource();
        using var progress = new FirstLineWriter(interrupt.Cancel);
        string[] arguments =
        [
            "fit",
            Path.Combine(folder, "measured.csv"),
            "--surface",
            Path.Combine(folder, "surface.toml"),
            "--out",
            Calibration,
        ];

        var exitCode = await HilCommand.RunAsync(arguments, TextWriter.Null, progress, interrupt.Token);

        Assert.Equal(130, exitCode);
        Assert.Contains(CalibrationFile.Read(Calibration).Warnings, line =>
            line.Contains("stopped early", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_folder_of_Touchstone_files_is_fitted_at_the_frequencies_asked_for()
    {
        var fit = await Cli.JsonAsync([.. FitTouchstone(), "--frequency", "11 GHz", "--frequency", "11.96GHz"]);
        var patterns = _folder.Write("p.txt", "e0,e1,e2,e3\n1,0,0,1\n");

        Assert.Equal(
            [11e9, 12e9],
            fit.GetProperty("frequencies").EnumerateArray().Select(f => f.GetProperty("frequency_hz").GetDouble())
        );
        var row = Assert.Single(
            Rows((await Cli.RunAsync("predict", Calibration, patterns, "--frequency", "11GHz")).Out)
        );
        Assert.Equal([0.9, 0, -0.92], row.Select(x => Math.Round(x, 2)));
        await AssertRefusedAsync("covers several frequencies", "predict", Calibration, patterns);
        await AssertRefusedAsync(
            "measured at 11 GHz, 12 GHz, not at 13 GHz",
            "predict",
            Calibration,
            patterns,
            "--frequency",
            "13GHz"
        );
    }

    [Fact]
    public async Task Bad_arguments_get_one_line_and_cost_no_file()
    {
        var fit = FitTouchstone();

        await AssertRefusedAsync("no parameter from port 1 to port 3", [.. fit, "--parameter", "S31"]);
        await AssertRefusedAsync("which leaves out 20 GHz", [.. fit, "--frequency", "20GHz"]);
        await AssertRefusedAsync("so that none is overwritten", [.. fit[..^1], _folder.PathOf("surface.toml")]);
        await AssertRefusedAsync("so that none is overwritten", [.. fit[..^1], _folder.PathOf("list.csv")]);
        File.Delete(_folder.PathOf("p7.s2p"));
        await AssertRefusedAsync("p7.s2p: cannot be read: there is no such file", fit);
        Assert.False(File.Exists(Calibration));
    }

    [Fact]
    public async Task The_report_has_its_figures_and_the_device_stays_text_and_is_enforced()
    {
        var result = await Cli.RunAsync([
            .. FitTouchstone(),
            "--device",
            "<script>",
            "--report",
            _folder.PathOf("r.html"),
            "--export",
            _folder.PathOf("tables"),
        ]);

        Assert.True(result.ExitCode == 0, result.Error);
        var html = File.ReadAllText(_folder.PathOf("r.html"));
        var figures = html.Split("base64,")
            .Skip(1)
            .Select(rest =>
                XDocument.Parse(
                    Encoding.UTF8.GetString(
                        Convert.FromBase64String(rest[..rest.IndexOf('"', StringComparison.Ordinal)])
                    )
                )
            );
        Assert.Equal(8, figures.Count());
        Assert.DoesNotContain("<script>", html, StringComparison.Ordinal);
        Assert.Equal(5, File.ReadLines(_folder.PathOf("tables/elements.csv")).Count());
        await AssertRefusedAsync(
            "belongs to the device \"<script>\"",
            "predict",
            Calibration,
            _folder.PathOf("list.csv"),
            "--device",
            "another"
        );
    }

    private static double[][] Rows(string csv) =>
        [
            .. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line =>
                    line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
                ),
        ];

    private static async Task AssertRefusedAsync(string cause, params string[] args)
    {
        var result = await Cli.RunAsync(args);
        Assert.Equal((2, ""), (result.ExitCode, result.Out));
        Assert.Matches($"^error: .*{Regex.Escape(cause)}.*$", result.Error.TrimEnd());
    }

    // S21 is 0.05 plus the feeder's sum at 12 GHz, and twice that at 11 GHz.
    private string[] FitTouchstone()
    {
        var rows = Enumerable
            .Range(0, 16)
            .Select(code =>
            {
                var levels = Enumerable.Range(0, 4).Select(n => (code >> n) & 1).ToArray();
                var z = Feeder.Select((g, n) => g * levels[n]).Aggregate(new Complex(0.05, 0), Complex.Add);
                _folder.Write(
                    Invariant($"p{code}.s2p"),
                    Invariant($"# GHz S RI R 50\n11 0 0 {2 * z.Real} {2 * z.Imaginary} ")
                        + Invariant($"9 9 0 0\n12 0 0 {z.Real} {z.Imaginary} 9 9 0 0\n")
                );
                return Invariant($"p{code}.s2p,{string.Join(',', levels)}");
            });
        _folder.Write("list.csv", string.Join('\n', rows.Prepend("file,e0,e1,e2,e3")));
        var surface = _folder.Write(
            "surface.toml",
            "[radio]\nfrequency = '12 GHz'\n[surface]\ncolumns = 2\nrows = 2\nlevels = 2\n"
        );
        return ["fit", _folder.Path, "--surface", surface, "--out", Calibration];
    }

    private sealed class FirstLineWriter(Action onLine) : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void WriteLine(string value) => onLine();
    }
}
