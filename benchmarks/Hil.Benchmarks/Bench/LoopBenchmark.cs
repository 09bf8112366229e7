using System.Diagnostics;
using Hil.Association.Patterns;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Host.Benches;

namespace Hil.Benchmarks.Bench;

internal static class LoopBenchmark
{
    private const string SmallHall = """
        ap = [{ position = [2, 2, 8] }, { position = [10, 2, 8] }, { position = [6, 8, 8] }]
        surface = { columns = 8, rows = 8, levels = 2 }
        association = { serving_aps = 2 }
        fleet = { count = 4, antennas = 1, clusters = [[3, 2, 1.5], [9, 5, 1.5]] }
        """;

    /// <summary>Measured rates through the wires on the built-in hall, for each method with and without calibration.</summary>
    public static async Task RatesAsync(string[] args)
    {
        var seeds = args is [var count] ? int.Parse(count, System.Globalization.CultureInfo.InvariantCulture) : 5;
        var rows = new List<(string Method, IntervalResult Interval)>();
        for (var seed = 0; seed < seeds; seed++)
        {
            await using var bench = await Scratch.StartAsync(BenchTemplates.Text("hall"), seed);
            var calibration = await bench.RunAsync(s => s with { Kind = RunKind.Calibration });
            var paper = bench.Hosted.Session.Bench.Settings with { CalibrationRun = calibration.Id };
            var joint = paper with { Association = paper.Association with { Patterns = PatternMethod.Joint } };
            (string, RunSettings)[] methods =
            [
                ("Algorithm 1", paper),
                ("joint", joint),
                ("joint, positions unknown", joint with { Locate = true, Compare = false }),
                ("joint, held for 0.1 m of flight", joint with { Hold = TimeSpan.FromSeconds(0.1), Compare = false }),
            ];
            foreach (var (name, settings) in methods)
            {
                var run = await bench.RunAsync(_ => settings);
                rows.AddRange(run.Intervals().Select(interval => ($"{name} | yes", interval)));
                rows.AddRange(
                    run.Intervals().Select(interval => interval.Uncalibrated).OfType<IntervalResult>().Select(interval => ($"{name} | no", interval))
                );
            }
        }

        Console.WriteLine(
            "| Method | Calibrated | Measured minimum | Measured mean | Predicted minimum | Predicted mean |\n| --- | --- | --- | --- | --- | --- |"
        );
        foreach (var method in rows.GroupBy(row => row.Method, row => RatePoint.Of(row.Interval)))
        {
            Console.WriteLine(
                $"| {method.Key} | {method.Average(p => p.MeasuredMin):F3} | {method.Average(p => p.MeasuredMean):F3} | {method.Average(p => p.PredictedMin):F3} | {method.Average(p => p.PredictedMean):F3} |"
            );
        }
    }

    /// <summary>Memory along a run of 10,000 intervals.</summary>
    public static async Task EnduranceAsync()
    {
        await using var bench = await Scratch.StartAsync(SmallHall);
        var clock = Stopwatch.StartNew();
        Console.WriteLine("| Interval | Seconds | Managed heap (MB) | Resident (MB) |\n| --- | --- | --- | --- |");
        bench.OnProgress = step =>
        {
            if (step is IntervalCompleted { Interval.Index: var index } && index + 1 is 1000 or 2500 or 5000 or 10_000)
            {
                Console.WriteLine(
                    $"| {index + 1} | {clock.Elapsed.TotalSeconds:F0} | {GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} | {Environment.WorkingSet / 1e6:F0} |"
                );
            }
        };
        await bench.RunAsync(s => s with { Intervals = 10_000 });
    }
}
