using System.Globalization;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Host.Benches;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hil.Benchmarks.Bench;

/// <summary>
/// Joint design beside Algorithm 1 through the wires, on the built-in factory's surfaces, in halls of many kinds.
/// </summary>
internal static class EchoLoopBenchmark
{
    private static readonly (string Name, string Channel, bool IsSurveyed, int EverySeeds)[] Halls =
    [
        ("line of sight, exact survey", "model = 'line-of-sight'", true, 2),
        ("room", "model = 'room'", false, 1),
        ("factory", "model = 'factory'", false, 1),
        ("factory without sight", "model = 'factory'\nsight = 'never'", false, 2),
    ];

    /// <param name="args">The number of seeds. The two extreme halls take every other one.</param>
    public static async Task RunAsync(string[] args)
    {
        var seeds = args is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 10;
        var rows = new List<(string Case, RatePoint Point)>();
        for (var seed = 0; seed < seeds; seed++)
        {
            await using var calibrated = await Scratch.StartAsync(BenchTemplates.Text("factory"), seed);
            var calibration = await calibrated.RunAsync(settings => settings with { Kind = RunKind.Calibration });
            var halls = Halls.Where(hall => seed % hall.EverySeeds == 0);
            foreach (var (hall, speed) in halls.SelectMany(hall => new[] { (hall, 0), (hall, 1) }))
            {
                var bench = BenchFile.Parse(Variant(hall.Channel, hall.IsSurveyed, speed), "benchmark.toml", seed);
                await using var hosted = await HostedBench.StartAsync(bench, NullLogger.Instance, default);
                var runner = new BenchRunner(hosted.Session, calibrated.Store, NullLogger.Instance);
                var run = await runner.StartAsync(bench.Settings with { CalibrationRun = calibration.Id }, default);
                rows.AddRange(run.Intervals().Select(interval => ($"{hall.Name} | {speed}", RatePoint.Of(interval))));
            }

            Console.Error.WriteLine($"{seed + 1} of {seeds} seeds");
            Print(seed + 1 < seeds ? Console.Error : Console.Out, rows);
        }
    }

    /// <summary>The built-in factory with another channel and speed, for two intervals.</summary>
    private static string Variant(string channel, bool isSurveyed, int speed)
    {
        string[] surveyKeys = isSurveyed ? ["survey_error", "tilt_error_deg", "wander"] : [];
        string[] dropped = [.. surveyKeys, .. speed == 0 ? ["wander"] : Array.Empty<string>()];
        var changed = new Dictionary<string, string>
        {
            ["model"] = channel,
            ["velocity"] = $"velocity = [0, {speed}, 0]",
            ["duration"] = "duration = 1",
            ["intervals"] = "intervals = 2",
        };
        var lines = BenchTemplates.Text("factory").Split('\n').Select(line => (Key: line.Split(' ')[0], Text: line));
        var kept = lines.Where(line => !dropped.Contains(line.Key));
        return string.Join('\n', kept.Select(line => changed.GetValueOrDefault(line.Key, line.Text)));
    }

    private static void Print(TextWriter output, List<(string Case, RatePoint Point)> rows)
    {
        output.WriteLine("| Hall | m/s | Algorithm 1 | Joint | Predicted | Covered | Most captures | Designed on |");
        output.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        foreach (var points in rows.GroupBy(row => row.Case, row => row.Point))
        {
            string Pair(Func<RatePoint, double?> least, Func<RatePoint, double?> mean) =>
                $"{points.Average(least):F3} / {points.Average(mean):F3}";
            var usual = points.CountBy(point => point.DesignedOn).MaxBy(basis => basis.Value);
            output.WriteLine(
                $"| {points.Key} | {Pair(p => p.PaperMin, p => p.PaperMean)} | "
                    + $"{Pair(p => p.MeasuredMin, p => p.MeasuredMean)} "
                    + $"| {Pair(p => p.PredictedMin, p => p.PredictedMean)} | "
                    + $"{100 * points.Average(p => p.Covered):F0}% "
                    + $"| {points.Max(p => p.Captures)} | {usual.Key} in {usual.Value} of {points.Count()} |"
            );
        }
    }
}
