using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using Hil.Host.Tests.Manual;

namespace Hil.Host.Tests.Windows;

/// <summary>
/// The Windows build under Wine, in folders whose names have spaces and letters that no one code page holds.
/// </summary>
[Trait("Category", "Slow")]
public sealed class WineTests(WinePrefix wine) : IClassFixture<WinePrefix>, IDisposable
{
    private const string Lab = "Büro 測定 ω";
    private const int Seconds = 600;
    private const int Intervals = 50;

    // The two profiles have one name, and neither instrument understands the other's.
    private const string Bench = """
        [surface]
        columns = 4
        rows = 3
        levels = 2
        [fleet]
        count = 1
        antennas = 1
        [association]
        serving_aps = 1
        [flight]
        intervals = 50
        [devices]
        switch = "simulated"
        [channel]
        rays = 'Kanäle\ray list.csv'
        [[ap]]
        position = [0, 0, 9]
        receiver = { resource = "simulated:copper-mountain", profile = 'Gerät 1\meter.toml' }
        [[ap]]
        position = [5, 0, 9]
        receiver = { resource = "simulated:rs-nrp", profile = "Gerät 2/meter.toml" }
        """;

    private const string Rays = """
        ap,uav,antenna,re,im,theta_deg,phi_deg
        0,0,0,1e-4,2e-5,160,30
        1,0,0,3e-5,-8e-5,150,200
        """;

    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(Seconds);

    private readonly TemporaryFolder _folder = new();

    private string Folder => Directory.CreateDirectory(_folder.PathOf(Lab)).FullName;

    [SkippableFact]
    public async Task The_first_hour_runs_as_written()
    {
        await wine.RequireAsync();

        var serve = await FirstHour.RunAsync(arguments => RunAsync(Platform.Wine, arguments));

        using var service = Start(Platform.Wine, [.. serve, "--port", "0", "--json", "--until-input-ends"]);
        var announced = await service.StandardOutput.ReadLineAsync().WaitAsync(Deadline);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = Deadline };
        http.BaseAddress = new Uri(JsonElement.Parse(announced).GetProperty("url").GetString());
        var calibration = JsonElement.Parse(await http.GetStringAsync("/api/aps/0/calibration"));
        Assert.Equal(2, calibration.GetProperty("faulty_elements").GetArrayLength());
        Assert.Contains("<html", await http.GetStringAsync("/"), StringComparison.Ordinal);
        Assert.Equal(
            await File.ReadAllTextAsync(Path.Combine(Folder, "rates.csv")),
            await http.GetStringAsync("/api/runs/latest/export?format=rates")
        );
        Assert.Empty(Directory.GetFiles(Folder, "*.partial", SearchOption.AllDirectories));

        // A reading by hand opens a run, which the service holds until it stops.
        using var reply = await http.PutAsJsonAsync("/api/aps/0/pattern", new { levels = new int[64] });
        reply.EnsureSuccessStatusCode();
        Assert.Equal("running", await StatusAsync(Platform.Wine, "hil-runs"));
        service.StandardInput.Close();
        await service.WaitForExitAsync().WaitAsync(Deadline);
        Assert.Equal(0, service.ExitCode);
        Assert.Empty(Directory.GetFiles(Folder, "download-*", SearchOption.AllDirectories));
    }

    [SkippableTheory]
    [InlineData(Platform.Wine, Platform.Linux)]
    [InlineData(Platform.Linux, Platform.Wine)]
    public async Task A_killed_run_is_read_and_resumed_on_the_other_system(Platform from, Platform to)
    {
        await wine.RequireAsync();
        var bench = WriteBench();
        await KillPartWayAsync(from, "run", Spell(from, bench), "--no-calibration", "--store", "made");
        Directory.Delete(Path.GetDirectoryName(bench), recursive: true);
        Assert.Equal(0, (await OutsideTool.RunAsync("cp", ["-r", "made", "moved"], Folder)).ExitCode);

        Assert.Equal("interrupted", await StatusAsync(to, "moved"));
        var before = await Task.WhenAll(ExportAsync(from, "made", "csv"), ExportAsync(to, "moved", "csv"));
        Assert.Equal(before[0], before[1]);

        var resumed = await Task.WhenAll(
            SucceedAsync(from, "resume", "latest", "--store", "made"),
            SucceedAsync(to, "resume", "latest", "--store", "moved")
        );
        Assert.Contains(Spell(to, Path.Combine(Folder, "moved")), resumed[1], StringComparison.Ordinal);
        Assert.Contains("\"bench\": run, completed", resumed[1], StringComparison.Ordinal);
        var report = Assert.Single(
            Directory.GetFiles(Path.Combine(Folder, "moved"), "report.html", SearchOption.AllDirectories)
        );
        Assert.Contains("image/svg", await File.ReadAllTextAsync(report), StringComparison.Ordinal);
        var rates = await Task.WhenAll(ExportAsync(from, "made", "rates"), ExportAsync(to, "moved", "rates"));
        Assert.True(rates[0].Split('\n').Length > Intervals);
        AssertSameNumbers(rates[0], rates[1]);
    }

    [SkippableFact]
    public async Task A_file_that_another_program_holds_can_be_read_and_is_refused_as_an_output_before_measuring()
    {
        await wine.RequireAsync();
        var bench = WriteBench();
        var patterns = string.Join(',', Enumerable.Range(0, 12).Select(element => $"e{element}"));
        await File.WriteAllTextAsync(Path.Combine(Folder, "beams.csv"), patterns + "\r\n1,0,0,1,0,1,1,0,1,1,0,0\r\n");
        var rays = Spell(Platform.Wine, Path.Combine(Path.GetDirectoryName(bench), "Kanäle/ray list.csv"));
        bench = Spell(Platform.Wine, bench);

        // Each inner cmd waits for its input, with a file open for writing.
        using var holder = OutsideTool.Start(
            "env",
            wine.Program("cmd", "/c", "cmd", "/c", "cmd", "/q", "/k", "type nul>held", "2>>", rays, ">>", "cut.csv"),
            Folder
        );
        await Eventually.TrueAsync(() => File.Exists(Path.Combine(Folder, "held")));
        var results = await Task.WhenAll(
            RunAsync(Platform.Wine, "measure", bench, "beams.csv", "--out", "cut.csv", "--store", "refused"),
            RunAsync(Platform.Wine, "measure", bench, "beams.csv", "--out", "BEAMS.CSV", "--store", "refused"),
            RunAsync(Platform.Wine, "run", bench, "--no-calibration", "--intervals", "1")
        );
        holder.StandardInput.Close();

        Assert.Contains(
            "cut.csv: cannot be written: it is open in another",
            results[0].Error,
            StringComparison.Ordinal
        );
        Assert.Contains("it is an input of this command", results[1].Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Path.Combine(Folder, "refused")));
        Assert.True(results[2].ExitCode == 0, results[2].Error);
    }

    public void Dispose() => _folder.Dispose();

    private static string Spell(Platform platform, string path) =>
        platform == Platform.Wine ? WinePrefix.WindowsPath(path) : path;

    // The sine and the logarithm of the two C libraries differ in their last bit.
    private static void AssertSameNumbers(string expected, string actual)
    {
        Assert.Equal(expected.Split(',', '\n').Length, actual.Split(',', '\n').Length);
        foreach (var (first, second) in expected.Split(',', '\n').Zip(actual.Split(',', '\n')))
        {
            if (first != second)
            {
                var number = double.Parse(first, CultureInfo.InvariantCulture);
                Assert.Equal(number, double.Parse(second, CultureInfo.InvariantCulture), 1e-9);
            }
        }
    }

    // With the line ends that Notepad gives.
    private string WriteBench()
    {
        string Write(string name, string text)
        {
            var path = Path.Combine(Folder, "mein Aufbau", name);
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            File.WriteAllText(path, text.ReplaceLineEndings("\r\n"));
            return path;
        }

        var profiles = Repository.PathOf("src/Hil.Drivers/Receivers/Profiles");
        Write("Gerät 1/meter.toml", File.ReadAllText(Path.Combine(profiles, "copper-mountain.toml")));
        Write("Gerät 2/meter.toml", File.ReadAllText(Path.Combine(profiles, "rs-nrp.toml")));
        Write("Kanäle/ray list.csv", Rays);
        return Write("bench.toml", Bench);
    }

    private async Task KillPartWayAsync(Platform platform, params string[] arguments)
    {
        using var process = Start(platform, arguments);
        var printed = "";
        while (!printed.Contains("Interval 1 ", StringComparison.Ordinal))
        {
            printed += await process.StandardError.ReadLineAsync().WaitAsync(Deadline)
                ?? throw new InvalidOperationException(printed);
        }

        process.Kill();
        await process.WaitForExitAsync().WaitAsync(Deadline);
    }

    private async Task<string> StatusAsync(Platform platform, string store)
    {
        var runs = JsonElement.Parse(await SucceedAsync(platform, "runs", "list", "--store", store, "--json"));
        return runs[0].GetProperty("status").GetString();
    }

    private async Task<string> ExportAsync(Platform platform, string store, string format)
    {
        await SucceedAsync(
            platform,
            "runs",
            "export",
            "latest",
            "--store",
            store,
            "--format",
            format,
            "--out",
            store + ".csv"
        );
        return await File.ReadAllTextAsync(Path.Combine(Folder, store + ".csv"));
    }

    private async Task<string> SucceedAsync(Platform platform, params string[] arguments)
    {
        var result = await RunAsync(platform, arguments);
        Assert.True(result.ExitCode == 0, $"hil {string.Join(' ', arguments)} on {platform}: {result.Error}");
        return result.Out + (arguments.Contains("--json") ? "" : result.Error);
    }

    private Task<ProcessResult> RunAsync(Platform platform, params string[] arguments) =>
        OutsideTool.RunAsync("env", CommandLine(platform, arguments), Folder, Seconds);

    private Process Start(Platform platform, string[] arguments) =>
        OutsideTool.Start("env", CommandLine(platform, arguments), Folder);

    private string[] CommandLine(Platform platform, string[] arguments) =>
        platform == Platform.Wine ? wine.Hil(arguments) : ["dotnet", Cli.Assembly, .. arguments];
}
