using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Hil.Host.Tests.Association;

/// <summary>Channels from elsewhere: rays and their scores from NumPy, and fields from QuaDRiGa.</summary>
public sealed class EchoCaseTests
{
    [SkippableFact]
    public async Task Scores_and_serving_sets_on_a_ray_file_match_the_reference()
    {
        var expected = JsonElement.Parse(
            await File.ReadAllTextAsync(Repository.Shared("cases/association/echoes.expected.json"))
        );

        var result = await Cli.JsonAsync("associate", Repository.Shared("cases/association/echoes.toml"));

        static IEnumerable<double> Scores(JsonElement of) =>
            of.GetProperty("scores").Deserialize<double[][]>().SelectMany(row => row);
        Assert.Equal(Scores(expected), Scores(result), (a, b) => Math.Abs(a - b) <= 1e-5 * a);
        Assert.Equal(
            expected.GetProperty("score").GetProperty("serving").Deserialize<int[][]>(),
            result.GetProperty("serving").Deserialize<int[][]>()
        );
    }

    [SkippableFact]
    public async Task On_a_third_partys_factory_joint_design_beats_NumPys_and_a_hold_is_flagged()
    {
        var path = Repository.Shared("cases/association/factory.toml");

        var paper = await Cli.JsonAsync("associate", path);
        var joint = await Cli.JsonAsync("associate", path, "--patterns", "joint");
        var held = await Cli.RunAsync("associate", path, "--hold", "500ms");

        Assert.Equal(0.30, paper.GetProperty("min_rate").GetDouble(), 0.01);
        Assert.Equal(0.80, paper.GetProperty("mean_rate").GetDouble(), 0.01);
        Assert.True(joint.GetProperty("min_rate").GetDouble() > 1.14);
        Assert.True(joint.GetProperty("mean_rate").GetDouble() > 1.27);
        Assert.Matches("^warning: .*factory.npy says nothing of motion", held.Error);
    }

    [Theory]
    [InlineData("associate")]
    [InlineData("run")]
    public async Task A_bad_channel_file_is_one_line_and_exit_code_2(string command)
    {
        using var folder = new TemporaryFolder();
        folder.Write("rays.csv", "ap,uav,antenna,re,im,theta_deg,phi_deg\n0,0,0,nan,0,170,0\n");
        string[] store = command == "run" ? ["--store", folder.PathOf("runs")] : [];

        var result = await Cli.RunAsync([command, folder.Write("hall.toml", "channel.rays = 'rays.csv'"), .. store]);

        Assert.Equal(2, result.ExitCode);
        Assert.Matches("^[^\n]*rays.csv, line 2: re is \"nan\"[^\n]*\n$", result.Error);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task The_built_in_factory_shows_joint_design_beside_Algorithm_1_and_says_what_it_did()
    {
        using var folder = new TemporaryFolder();

        var result = await Cli.RunAsync(
            "run",
            "--no-calibration",
            "--intervals",
            "1",
            "--hold",
            "500ms",
            "--store",
            folder.Path
        );

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains(
            "works on the echoes' statistics: the probes do not fit the stated directions",
            result.Error,
            StringComparison.Ordinal
        );
        Assert.Contains("18 captures at each AP and 147.5 ms on the air", result.Out, StringComparison.Ordinal);
        var row = Regex.Match(result.Out, @"(?m)^average +\S+ +(\S+) +(\S+)").Groups;
        Assert.True(
            double.Parse(row[1].Value, CultureInfo.InvariantCulture)
                > double.Parse(row[2].Value, CultureInfo.InvariantCulture)
        );
        var report = await File.ReadAllTextAsync(
            Directory.GetFiles(folder.Path, "report.html", SearchOption.AllDirectories).Single()
        );
        Assert.Contains("power comes from", report, StringComparison.Ordinal);
    }
}
