using System.Diagnostics;
using System.Globalization;
using Hil.Calibration.Fitting;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Benchmarks.Calibration;

/// <summary>Fits simulated cases, and sets the error that each fit states beside its true one.</summary>
internal static class AccuracyBenchmark
{
    private const int MixedCount = 50;

    /// <param name="args">The names of some cases. Default: all.</param>
    public static Task HardAsync(string[] args)
    {
        Run(
            HardCases
                .All.Where(entry => args.Length == 0 || args.Contains(entry.Key))
                .Select(entry => (entry.Key, entry.Value))
        );
        return Task.CompletedTask;
    }

    /// <param name="args">The first seed, and how many.</param>
    public static Task MixedAsync(string[] args)
    {
        int Argument(int index, int otherwise) =>
            args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        var gaps = Run(Enumerable.Range(Argument(0, 1), Argument(1, MixedCount)).Select(MixedCases.Draw));
        Console.WriteLine(
            Invariant($"\nStated less true error: from {gaps.Min():0.0} to ")
                + Invariant($"{gaps.Max():0.0} dB, with a median of {gaps.Median():0.0} dB.")
        );
        return Task.CompletedTask;
    }

    private static List<double> Run(IEnumerable<(string Name, SimulatedCase Case)> cases)
    {
        Console.WriteLine(
            "| case | seed | elements | readings | directions | true "
                + "error, dB | stated, dB | validation, dB | seconds | model |"
        );
        Console.WriteLine(string.Concat(Enumerable.Repeat("| --- ", 10)) + "|");
        var gaps = new List<double>();
        foreach (var (name, simulated) in cases)
        {
            var measured = simulated.Measure();
            var watch = Stopwatch.StartNew();
            var fit = Calibrator.Fit(measured, simulated.Surface).Fits[0];
            var seconds = watch.Elapsed.TotalSeconds;
            var (error, summary) = (simulated.TrueErrorDb(fit), fit.Summary);
            gaps.Add(summary.PredictionNmseDb - error);
            Console.WriteLine(
                Invariant($"| {name} | {simulated.Seed} | {simulated.Surface.ElementCount} ")
                    + Invariant($"| {simulated.Readings} | {simulated.Directions} ")
                    + Invariant($"| {error:0.0} | {summary.PredictionNmseDb:0.0} | ")
                    + Invariant($"{summary.ValidationNmseDb:0.0} | {seconds:0.0} | {summary.Model} |")
            );
        }

        return gaps;
    }
}
