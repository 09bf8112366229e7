using System.Diagnostics;
using System.Numerics;
using Hil.Bench.Export;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;
using UnitsNet;

namespace Hil.Benchmarks.Bench;

internal static class StoreBenchmark
{
    public const string ListBench = """
        [surface]
        levels = 2
        [measurement]
        bandwidth = "100 kHz"
        [devices]
        stand_in = true
        controller = { resource = "simulated", baud = 921600 }
        receiver = "simulated:keysight-pna"
        [simulation]
        baud = 921600
        latency = "16 ms"
        real_time = true
        """;

    /// <summary>Listing and exporting, as the store grows a hundredfold.</summary>
    public static async Task SizeAsync()
    {
        await using var bench = await Scratch.StartAsync(ListBench);
        var random = new Random(1);
        Pattern[] patterns =
        [
            .. Enumerable
                .Range(0, 125)
                .Select(_ => Pattern.Quantise(Enumerable.Range(0, 64).Select(_ => random.NextDouble()), 2)),
        ];
        Console.WriteLine(
            "| Readings | List (ms) | CSV (s) | Peak resident (MB) | HDF5 "
                + "(s) | Peak resident (MB) |\n| --- | --- | --- | --- | --- | --- |"
        );
        foreach (var readings in new[] { 100_000, 10_000_000 })
        {
            using var journal = bench.Begin();
            for (var block = 0; block < readings / patterns.Length; block++)
            {
                journal.Add(
                    new Chunk(
                        new ChunkKey(Phase.Calibration, 0, block),
                        patterns,
                        [.. patterns.Select(_ => new Complex(random.NextDouble(), random.NextDouble()))],
                        Frequency.FromGigahertz(12)
                    )
                );
            }

            var path = Path.Combine(bench.Store.Folder, "export");
            var list = Enumerable.Range(0, 5).Select(_ => Seconds(() => bench.Store.List())).Median();
            var (csv, csvPeak) = (Seconds(() => CsvExport.WriteReadings(journal.Run, path, default)), PeakMegabytes());
            File.Delete(path);
            Console.WriteLine(
                $"| {readings:N0} | {list * 1e3:F2} | {csv:F1} | {csvPeak:F0} | "
                    + $"{Seconds(() => Hdf5Export.Write(journal.Run, path, default)):F1} | {PeakMegabytes():F0} |"
            );
        }
    }

    /// <summary>List mode at its fastest modelled link, with every block committed and with none.</summary>
    public static async Task RecordingAsync()
    {
        await using var bench = await Scratch.StartAsync(ListBench);
        var station = bench.Hosted.Session.Stations[0];
        var meter = await BlockMeter.CreateAsync(station, default);
        var plan = new CalibrationPlan(station.Spec.Surface, new PlanSettings { Repeats = 10 });
        using var journal = bench.Begin();
        async Task<double> RateAsync(bool record)
        {
            var clock = Stopwatch.StartNew();
            await foreach (
                var chunk in meter.MeasureAsync(
                    [.. plan.Blocks.Select((block, i) => (new ChunkKey(Phase.Calibration, 0, i), block))],
                    default
                )
            )
            {
                if (record)
                {
                    journal.Add(chunk);
                }
            }

            return plan.ReadingCount / clock.Elapsed.TotalSeconds;
        }

        List<double> without = [],
            with = [];
        for (var round = 0; round < 5; round++)
        {
            without.Add(await RateAsync(record: false));
            with.Add(await RateAsync(record: true));
        }

        Console.WriteLine(
            $"| Readings a second, unrecorded | Recorded | Cost |\n| --- | --- | --- |\n| "
                + $"{without.Median():F0} | {with.Median():F0} | {1 - (with.Median() / without.Median()):P1} |"
        );
    }

    private static double PeakMegabytes()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64 / 1e6;
    }

    private static double Seconds(Action work)
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }
}
