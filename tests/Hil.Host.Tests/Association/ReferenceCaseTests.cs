using System.Text.Json;
using Hil.Association;
using Hil.Association.Probing;
using Hil.Association.Rates;

namespace Hil.Host.Tests.Association;

/// <summary>The expected values come from a separate NumPy implementation of the paper.</summary>
public sealed class ReferenceCaseTests
{
    public static TheoryData<string, string> CasesAndRules { get; } =
        Combine(["hall", "odd"], ["score", "lsf", "nearest", "projection"]);

    [Theory]
    [MemberData(nameof(CasesAndRules))]
    public async Task Scores_serving_sets_and_equal_pattern_rates_match(string name, string rule)
    {
        var expected = Expected(name);

        var result = await Cli.JsonAsync("associate", PathOf(name + ".toml"), "--rule", rule, "--patterns", "equal");

        Assert.Equal(
            expected.GetProperty(rule).GetProperty("serving").Deserialize<int[][]>(),
            result.GetProperty("serving").Deserialize<int[][]>()
        );
        AssertClose(
            expected.GetProperty("scores").Deserialize<double[][]>().SelectMany(row => row),
            result.GetProperty("scores").Deserialize<double[][]>().SelectMany(row => row)
        );
        AssertClose(
            expected.GetProperty(rule).GetProperty("rates_with_equal_patterns").Deserialize<double[]>(),
            result.GetProperty("rates").Deserialize<double[]>()
        );
    }

    [Theory]
    [InlineData("hall")]
    [InlineData("odd")]
    public void The_patterns_reach_the_reference_P1_objective(string name)
    {
        var hall = HallState.FromModel(ScenarioFile.Parse(File.ReadAllText(PathOf(name + ".toml")), name).Scenario);

        var decision = Associator.Decide(hall);

        var soundings = UplinkRates.Soundings(hall, decision);
        var objective = decision
            .Serving.SelectMany(
                (set, k) =>
                    set.Select(l =>
                    {
                        var powers = ProbeScores.Powers(hall.Streams, soundings[l]);
                        return powers[k] / (powers.Sum() - powers[k] + soundings[l].NoiseWatts);
                    })
            )
            .Sum();
        Assert.InRange(
            objective / Expected(name).GetProperty("score").GetProperty("p1_objective").Deserialize<double[]>().Sum(),
            0.995,
            1.05
        );
    }

    internal static string PathOf(string file) => Repository.PathOf("tests/Hil.Host.Tests/Association/Cases/" + file);

    private static JsonElement Expected(string name) =>
        JsonElement.Parse(File.ReadAllText(PathOf(name + ".expected.json")));

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-7 * Math.Abs(a));

    private static TheoryData<string, string> Combine(string[] names, string[] rules)
    {
        var data = new TheoryData<string, string>();
        Array.ForEach(names, name => Array.ForEach(rules, rule => data.Add(name, rule)));
        return data;
    }
}
