using System.Diagnostics;
using System.Numerics;
using MathNet.Numerics;

namespace Hil.Benchmarks.Kernels;

/// <summary>
/// Each hand-written kernel beside the libraries, on one thread. A kernel stays only if it is 1.5 times faster.
/// </summary>
internal static class KernelBenchmark
{
    private const int Rounds = 7;
    private const double Agreement = 1e-6;

    private static readonly TimeSpan LeastBatch = TimeSpan.FromMilliseconds(30);

    public static Task RunAsync(string[] args)
    {
        Control.UseSingleThread();
        Console.WriteLine(
            "| Kernel | Size | Ours, us | Math.NET | NumFlat or FftFlat | Times faster than the better |"
        );
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (var task in KernelCases.All())
        {
            Func<Complex>[] rivals = [task.Ours, task.MathNet, task.Flat];
            var results = Array.ConvertAll(rivals, run => run());
            if (results.Any(result => !((result - results[0]).Magnitude <= Agreement * results[0].Magnitude)))
            {
                throw new InvalidOperationException(
                    $"{task.Kernel}, {task.Size}: {string.Join(" against ", results)}."
                );
            }

            // In turns, so that a busy moment slows all alike.
            var rounds = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(rivals, Microseconds)).ToArray();
            var best = rivals.Select((_, index) => rounds.Min(round => round[index])).ToArray();
            Console.WriteLine(
                $"| {task.Kernel} | {task.Size} | {best[0]:N2} | {best[1]:N2} "
                    + $"| {best[2]:N2} | {Math.Min(best[1], best[2]) / best[0]:F1} |"
            );
        }

        return Task.CompletedTask;
    }

    private static double Microseconds(Func<Complex> run)
    {
        // The batch doubles, so that reading the clock adds nothing to the shortest kernels.
        var calls = 0;
        var watch = Stopwatch.StartNew();
        for (var batch = 1; watch.Elapsed < LeastBatch; batch *= 2)
        {
            for (var call = 0; call < batch; call++)
            {
                run();
            }

            calls += batch;
        }

        return watch.Elapsed.TotalMicroseconds / calls;
    }
}
