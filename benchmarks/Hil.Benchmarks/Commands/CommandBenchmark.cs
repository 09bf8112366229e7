namespace Hil.Benchmarks.Commands;

/// <summary>Times the installed tool as whole processes, in turn with NumPy and with an earlier release.</summary>
internal static class CommandBenchmark
{
    private const int ShortRounds = 15;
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
        await CompareAsync("hil run", [tool, "run"], "earlier", [earlier, "run"], LongRounds);
        await CompareAsync("--paper-hall", [tool, "run", "--paper-hall"], "earlier", [earlier, "run"], LongRounds);
    }

    private static async Task CompareAsync(string name, string[] ours, string otherName, string[] other, int rounds)
    {
        var seconds = await ProcessTimer.CompareAsync(ours, other, rounds);
        Console.WriteLine(
            $"| {name} | {seconds.Ours:F2} | {otherName} | {seconds.Other:F2} | {seconds.Other / seconds.Ours:F2} |"
        );
    }
}
