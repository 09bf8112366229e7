using System.Text.Json;

namespace Hil.Host.Tests.Association;

public sealed class AssociateCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_json_has_every_key_and_its_metrics_follow_from_its_rates()
    {
        var result = await Cli.JsonAsync("associate", ReferenceCaseTests.PathOf("odd.toml"), "--repeat", "3");

        var rates = result.GetProperty("rates").Deserialize<double[]>();
        Assert.Equal(
            Enumerable.Repeat(45, 7),
            result.GetProperty("patterns").Deserialize<double[][]>().Select(pattern => pattern.Length)
        );
        Assert.Equal(rates.Min(), result.GetProperty("min_rate").GetDouble());
        Assert.Equal(rates.Average(), result.GetProperty("mean_rate").GetDouble(), 1e-12);
        Assert.Equal(
            Math.Pow(rates.Sum(), 2) / (5 * rates.Sum(rate => rate * rate)),
            result.GetProperty("jain").GetDouble(),
            1e-12
        );
        Assert.Equal(rates.Sum() / (5 * 2 * 0.02), result.GetProperty("energy_efficiency").GetDouble(), 1e-9);
        Assert.True(result.GetProperty("solve_seconds").GetDouble() > 0);
    }

    [Fact]
    public async Task The_example_spells_out_the_defaults()
    {
        var (example, omitted) = (
            await Cli.JsonAsync("associate", Repository.PathOf("examples/paper-hall.toml")),
            await Cli.JsonAsync("associate")
        );

        Assert.Equal(
            omitted.GetProperty("rates").Deserialize<double[]>(),
            example.GetProperty("rates").Deserialize<double[]>(),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
    }

    [Fact]
    public async Task An_option_overrides_the_file_and_the_file_the_default()
    {
        var file = _folder.Write("hall.toml", "[association]\nrule = \"nearest\"");
        async Task<string> Serving(params string[] arguments) =>
            (await Cli.JsonAsync(["associate", .. arguments])).GetProperty("serving").GetRawText();

        Assert.Equal(await Serving("--rule", "nearest"), await Serving(file));
        Assert.Equal(await Serving(), await Serving(file, "--rule", "score"));
        Assert.NotEqual(await Serving(), await Serving(file));
    }

    [Theory]
    [InlineData("association.serving_aps = 17", "", "serving_aps is 17")]
    [InlineData("association.serving_aps = 3", "", "4 antennas")]
    [InlineData("[[uav]]\nantennas = [[5, 3.75, 12]]", "", "position of ap[0]")]
    [InlineData("radio.noise_power = nan", "", "noise_power")]
    [InlineData("surface.pich = 0.005", "", "the nearest is pitch")]
    [InlineData("surface.pitch = \"5 GHz\"", "", "must be a length")]
    [InlineData("association.rule = \"best\"", "", "one of score, lsf")]
    [InlineData("fleet = { count = 300, clusters = [[5, 5, 1]] }", "--rule nearest", "at most 1024")]
    [InlineData("", "--rule best", "one of score, lsf")]
    [InlineData("", "--rule 1", "one of score, lsf")]
    [InlineData("", "--fairness NaN", "from 0 to 100")]
    [InlineData("", "--fairness 1,5", "from 0 to 100")]
    [InlineData("", "--deadline 5m", "from 0 to 3600 s")]
    [InlineData("", "--repeat 0", "from 1 to")]
    [InlineData("", "--refine exhaustive", "at most 1,000,000")]
    public async Task Impossible_input_gets_one_line_and_exit_code_2(string toml, string options, string expected)
    {
        var result = await Cli.RunAsync([
            "associate",
            _folder.Write("hall.toml", toml),
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);

        Assert.Equal((2, ""), (result.ExitCode, result.Out));
        Assert.Contains(expected, Assert.Single(result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}
