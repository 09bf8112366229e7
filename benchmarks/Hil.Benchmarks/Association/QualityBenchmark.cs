using Hil.Association;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Association.Rates;
using Hil.Association.Rules;

namespace Hil.Benchmarks.Association;

/// <summary>Every method's rates on the same draws of the paper's hall.</summary>
internal static class QualityBenchmark
{
    private static readonly double[] Fairnesses = [0, 1, 4, 16];
    private static readonly int[] Levels = [16, 2];

    /// <param name="args">The number of draws.</param>
    public static Task RunAsync(string[] args)
    {
        var draws = int.Parse(args.ElementAtOrDefault(0) ?? "100", null);
        var (paper, joint) = (
            new AssociationOptions { Threads = 1 },
            new AssociationOptions { Threads = 1, Patterns = PatternMethod.Joint }
        );
        (string Name, string Toml, AssociationOptions Options)[] methods =
        [
            .. Enum.GetValues<AssociationRule>().Select(rule => ($"{rule}", "", paper with { Rule = rule })),
            .. Enum.GetValues<ProbeKind>()
                .Skip(1)
                .Select(probe => ($"Score, probe {probe}", "", paper with { Probe = probe })),
            ("Score, equal patterns", "", paper with { Patterns = PatternMethod.Equal }),
            ("Score, two levels", "surface.levels = 2", paper),
            .. Fairnesses.Select(fairness => ($"joint, fairness {fairness}", "", joint with { Fairness = fairness })),
            .. Levels.Select(levels => ($"joint, fairness 4, {levels} levels", $"surface.levels = {levels}", joint)),
        ];
        Console.WriteLine($"| method, {draws} draws | minimum rate | mean rate | Jain |\n| --- | --- | --- | --- |");
        foreach (var (name, toml, options) in methods)
        {
            var scenario = ScenarioFile.Parse(toml, name).Scenario;
            var metrics = Enumerable
                .Range(0, draws)
                .AsParallel()
                .AsOrdered()
                .Select(seed =>
                {
                    var hall = HallState.FromModel(scenario.Redraw(seed));
                    return RateMetrics.Of(Associator.Decide(hall, options).Rates, hall.Streams);
                })
                .ToArray();
            Console.WriteLine(
                $"| {name} | {metrics.Average(m => m.MinRate):F3} | {metrics.Average(m => m.MeanRate):F3} | "
                    + $"{metrics.Average(m => m.Jain):F3} |"
            );
        }

        return Task.CompletedTask;
    }
}
