using System.Diagnostics;
using Hil.Bench.Running;

namespace Hil.Benchmarks.Bench;

internal static class LoopBenchmark
{
    private const string SmallHall = """
        ap = [{ position = [2, 2, 8] }, { position = [10, 2, 8] }, { position = [6, 8, 8] }]
        surface = { columns = 8, rows = 8, levels = 2 }
        association = { serving_aps = 2 }
        fleet = { count = 4, antennas = 1, clusters = [[3, 2, 1.5], [9, 5, 1.5]] }
        """;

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
                    $"| {index + 1} | {clock.Elapsed.TotalSeconds:F0} | "
                        + $"{GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} | "
                        + $"{Environment.WorkingSet / 1e6:F0} |"
                );
            }
        };
        await bench.RunAsync(s => s with { Intervals = 10_000 });
    }
}
