using System.Xml.Linq;

namespace Hil.Host.Tests.Studies;

public sealed class StudyCommandTests : IDisposable
{
    private const string Drawn = """
        surface = { columns = 6, rows = 5 }
        fleet = { count = 3, antennas = 2 }
        association.serving_aps = 2
        ap = [{ position = [5, 5, 8] }, { position = [20, 10, 9] }, { position = [30, 20, 7] }]
        """;

    private const string SingleLink = """
        surface = { columns = 4, rows = 1, levels = 2 }
        ap = [{ position = [0, 0, 8] }]
        uav = [{ antennas = [[3, 2, 1]], serving_aps = 1, shadowing_db = [0] }]
        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(Drawn, "2")]
    [InlineData(SingleLink, "1")]
    public async Task Every_study_runs_on_a_users_scenario_and_writes_a_table_and_a_figure(
        string scenario,
        string draws
    )
    {
        var result = await Cli.JsonAsync(
            "study",
            "all",
            _folder.Write("hall.toml", scenario),
            "--draws",
            draws,
            "--out",
            _folder.PathOf("out")
        );

        Assert.Equal(23, result.GetProperty("studies").GetArrayLength());
        foreach (var study in result.GetProperty("studies").EnumerateArray())
        {
            var lines = File.ReadAllLines(study.GetProperty("csv").GetString());
            Assert.EndsWith("mean,ci_low,ci_high,draws", lines[0]);
            Assert.Equal(study.GetProperty("points").GetArrayLength(), lines.Length - 1);
            Assert.All(lines.Skip(1), line =>
                Assert.Matches($@"(,-?\d[\d.E+-]*){{2}}(,[\d.E+-]*){{2}},{draws}$", line)
            );
            Assert.Equal("svg", XDocument.Load(study.GetProperty("svg").GetString()).Root.Name.LocalName);
        }
    }

    [Fact]
    public async Task Threads_and_shards_give_the_same_files()
    {
        await Study("one", "--threads", "1");
        await Study("many", "--threads", "4");
        foreach (var shard in new[] { "2/3", "0/3", "1/3" })
        {
            await Study("shards", "--shard", shard);
        }

        await Cli.JsonAsync("study", "merge", "--out", _folder.PathOf("shards"));

        foreach (var file in new[] { "calibration-error.csv", "calibration-error.svg" })
        {
            Assert.Single(
                new[] { "one", "many", "shards" }
                    .Select(run => File.ReadAllText(Path.Combine(_folder.PathOf(run), file)))
                    .Distinct()
            );
        }
    }

    [Fact]
    public async Task A_merge_refuses_missing_stale_and_damaged_shards()
    {
        async Task<string> Refusal() =>
            await Cli.RunAsync("study", "merge", "--out", _folder.PathOf("out")) is { ExitCode: 2 } result
                ? result.Error
                : "";

        Assert.Contains("holds no shards", await Refusal());
        await Study("out", "--shard", "0/2");
        Assert.Contains("first 1/2", await Refusal());
        var stale = (await Study("out", "--shard", "1/2", "--seed", "7")).GetProperty("shard").GetString();
        Assert.Contains("differ in scenario, options", await Refusal());
        File.WriteAllText(stale, File.ReadAllText(stale)[..200]);
        Assert.Contains("is damaged", await Refusal());
    }

    [Theory]
    [InlineData("min-rat", "one of min-rate, mean-rate")]
    [InlineData("height --shard 2/2", "i from 0 to n - 1")]
    [InlineData("height --draws 0", "from 1 to 10000")]
    public async Task Bad_arguments_get_exit_code_2(string arguments, string expected)
    {
        var result = await Cli.RunAsync(["study", .. arguments.Split(' '), "--out", _folder.Path]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(expected, result.Error);
    }

    private Task<System.Text.Json.JsonElement> Study(string folder, params string[] options) =>
        Cli.JsonAsync([
            "study",
            "calibration-error",
            _folder.Write("hall.toml", Drawn),
            "--draws",
            "4",
            "--out",
            _folder.PathOf(folder),
            .. options,
        ]);
}
