using Hil.Benchmarks.Association;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Commands;

/// <summary>Times the installed tool as whole processes, in turn with NumPy and with an earlier release.</summary>
internal static class CommandBenchmark
{
    private const int ShortRounds = 15;
    private const int WarmRounds = 7;
    private const int LongRounds = 3;

    /// <param name="args">The installed tool, the earlier release's, and the baseline's folder.</param>
    public static async Task RunAsync(string[] args)
    {
        if (args is not [var tool, var earlier, ..])
        {
            throw new ArgumentException("Give the paths of the installed hil and of an earlier release's.");
        }

        var baseline = Path.GetFullPath(args.ElementAtOrDefault(2) ?? "../shared/baseline");
        var hall = Path.GetFullPath("tests/Hil.Host.Tests/Association/Cases/hall.toml");
        var script = Path.GetFullPath("benchmarks/Hil.Benchmarks/Commands/joint_once.py");
        string[] joint = ["associate", hall, "--patterns", "joint"];
        string[] numpy = ["/usr/bin/python3", "-B", script, baseline, hall];
        tool = Path.GetFullPath(tool);
        earlier = Path.GetFullPath(earlier);

        Console.WriteLine("| Command | s | Beside | s | Times faster |\n| --- | --- | --- | --- | --- |");
        await CompareAsync("joint design", [tool, .. joint], "NumPy", numpy, ShortRounds);
        await CompareAsync("joint design", [tool, .. joint], "earlier", [earlier, .. joint], ShortRounds);
        await CompareWarmAsync(tool, Path.Combine(baseline, "timing.py"), hall);
        await CompareAsync("hil run", [tool, "run"], "earlier", [earlier, "run"], LongRounds);
        await CompareAsync("--paper-hall", [tool, "run", "--paper-hall"], "earlier", [earlier, "run"], LongRounds);
    }

    // Each process times its own solves. The runtime goes on optimising for about a second, so the first are slower.
    private static async Task CompareWarmAsync(string tool, string timingScript, string hall)
    {
        string[] repeats = ["15", "500"];
        var ourSeconds = repeats.ToDictionary(repeat => repeat, _ => new List<double>());
        List<double> numpySeconds = [];
        for (var round = 0; round < WarmRounds; round++)
        {
            foreach (var repeat in repeats)
            {
                var ours = await BaselineBenchmark.JsonOfAsync(tool, "associate", hall, "--repeat", repeat, "--json");
                ourSeconds[repeat].Add(ours.GetProperty("solve_seconds").GetDouble());
            }

            var numpy = await BaselineBenchmark.JsonOfAsync("/usr/bin/python3", "-B", timingScript, hall);
            numpySeconds.Add(numpy.GetProperty("paper").GetProperty("solve_seconds").GetDouble());
        }

        foreach (var (repeat, seconds) in ourSeconds)
        {
            PrintRow($"Algorithm 1, {repeat} solves", seconds.Median(), "NumPy", numpySeconds.Median());
        }
    }

    private static void PrintRow(string name, double seconds, string otherName, double otherSeconds) =>
        Console.WriteLine($"| {name} | {seconds:G3} | {otherName} | {otherSeconds:G3} | {otherSeconds / seconds:F2} |");

    private static async Task CompareAsync(string name, string[] ours, string otherName, string[] other, int rounds)
    {
        var seconds = await ProcessTimer.CompareAsync(ours, other, rounds);
        PrintRow(name, seconds.Ours, otherName, seconds.Other);
    }
}
