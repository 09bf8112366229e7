using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Commands;

/// <summary>Times whole processes, each in an empty folder.</summary>
internal static class ProcessTimer
{
    /// <summary>
    /// The median seconds of two command lines. They take turns, so that a change in the machine's speed affects both.
    /// </summary>
    public static async Task<(double Ours, double Other)> CompareAsync(string[] ours, string[] other, int rounds)
    {
        List<double> ourSeconds = [];
        List<double> otherSeconds = [];
        for (var round = 0; round < rounds; round++)
        {
            ourSeconds.Add(await SecondsAsync(ours));
            otherSeconds.Add(await SecondsAsync(other));
        }

        return (ourSeconds.Median(), otherSeconds.Median());
    }

    private static async Task<double> SecondsAsync(string[] command)
    {
        var folder = Directory.CreateTempSubdirectory("hil-benchmark-");
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync(deadline.Token);
        await process.StandardOutput.ReadToEndAsync(deadline.Token);
        await process.WaitForExitAsync(deadline.Token);
        var seconds = clock.Elapsed.TotalSeconds;
        folder.Delete(recursive: true);
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{command[0]} exited with {process.ExitCode}: {await errors}");
        }

        return seconds;
    }
}
