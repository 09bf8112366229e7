using System.Diagnostics;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Stations;
using Hil.Host.CommandLine;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Bench;

/// <summary>What <c>hil measure</c> costs in throughput and in memory.</summary>
internal static class MeasureBenchmark
{
    private const int Elements = 64;
    private const string InstantBench =
        "[surface]\ncolumns = 8\nrows = 8\nlevels = 2\n[devices]\n"
        + "stand_in = true\nreceiver = 'simulated:keysight-pna'\n";

    public static async Task RunAsync(string[] _)
    {
        await ThroughputAsync();
        await MemoryAsync();
    }

    /// <summary>The whole procedure against the bare driver, on the fastest link that is modelled.</summary>
    private static async Task ThroughputAsync()
    {
        const int Count = 40_000;
        await using var bench = await Scratch.StartAsync(StoreBenchmark.ListBench);
        var station = bench.Hosted.Session.Stations[0];
        var patterns = RandomPatterns.For(station, "benchmark", Count);
        async Task BareAsync()
        {
            var sweep = (await BlockMeter.CreateAsync(station, default)).Sweep;
            await sweep.MeasureAsync(patterns.Chunk(sweep.LargestBlock), default).CountAsync();
        }

        static async Task<double> RateAsync(Func<Task> work)
        {
            var clock = Stopwatch.StartNew();
            await work();
            return Count / clock.Elapsed.TotalSeconds;
        }

        List<double> bare = [];
        List<double> whole = [];
        for (var round = 0; round < 3; round++)
        {
            bare.Add(await RateAsync(BareAsync));
            whole.Add(
                await RateAsync(() =>
                    bench.RunAsync(settings =>
                        settings with
                        {
                            Procedure = "measure",
                            Patterns = [new PatternBatch(patterns)],
                        }
                    )
                )
            );
        }

        Console.WriteLine("| Readings a second, bare list mode | hil measure | Ratio |\n| --- | --- | --- |");
        Console.WriteLine($"| {bare.Median():F0} | {whole.Median():F0} | {whole.Median() / bare.Median():F2} |\n");
    }

    /// <summary>Whole processes, from reading the pattern file to writing the result and the report.</summary>
    private static async Task MemoryAsync()
    {
        var folder = Directory.CreateTempSubdirectory("hil-benchmark-").FullName;
        await File.WriteAllTextAsync(Path.Combine(folder, "bench.toml"), InstantBench);
        var random = new Random(1);
        Console.WriteLine(
            "| Rows | Angles | Readings | Time (s) | Peak resident (MB) |\n| --- | --- | --- | --- | --- |"
        );
        foreach (var (rows, angles) in new[] { (100_000, 1), (1_000_000, 1), (10_000, 100) })
        {
            var lines = Enumerable
                .Range(0, rows)
                .Select(_ => string.Join(',', Enumerable.Range(0, Elements).Select(_ => random.Next(2))));
            var header = string.Join(',', Enumerable.Range(0, Elements).Select(n => $"e{n}"));
            await File.WriteAllLinesAsync(Path.Combine(folder, "patterns.csv"), lines.Prepend(header));
            string[] command =
            [
                typeof(HilCommand).Assembly.Location,
                "measure",
                "bench.toml",
                "patterns.csv",
                "--theta",
                $"0:{(angles - 1) / 2.0}:0.5",
                "--out",
                "out.csv",
            ];
            var start = new ProcessStartInfo("dotnet", command)
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            var clock = Stopwatch.StartNew();
            using var process = Process.Start(start)!;
            var error = process.StandardError.ReadToEndAsync();
            var peak = await PeakBytesAsync(process);
            var written =
                process.ExitCode == 0
                    ? File.ReadLines(Path.Combine(folder, "out.csv")).Count() - 1
                    : throw new InvalidOperationException(await error);
            Console.WriteLine(
                $"| {rows:N0} | {angles} | {written:N0} | {clock.Elapsed.TotalSeconds:F0} | {peak / 1e6:F0} |"
            );
        }

        Directory.Delete(folder, recursive: true);
    }

    private static async Task<long> PeakBytesAsync(Process process)
    {
        var peak = 0L;
        while (!process.HasExited)
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two looks.
            }

            await Task.Delay(50);
        }

        return peak;
    }
}
