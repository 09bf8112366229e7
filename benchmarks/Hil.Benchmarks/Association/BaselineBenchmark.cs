using System.Diagnostics;
using System.Text.Json;
using Hil.Host.CommandLine;

namespace Hil.Benchmarks.Association;

/// <summary><c>hil associate</c> in a fresh process, beside a NumPy implementation on the same scenario.</summary>
internal static class BaselineBenchmark
{
    /// <param name="args">The baseline's timing script, then the scenario.</param>
    public static async Task RunAsync(string[] args)
    {
        var script = args.ElementAtOrDefault(0) ?? "../shared/baseline/timing.py";
        var scenario = args.ElementAtOrDefault(1) ?? "tests/Hil.Host.Tests/Association/Cases/hall.toml";
        JsonElement? baseline = File.Exists(script) ? await JsonOfAsync("/usr/bin/python3", script, scenario) : null;
        Console.WriteLine(
            "| method | NumPy, ms | hil, ms | times faster | NumPy minimum, "
                + "mean | hil minimum, mean |\n| --- | --- | --- | --- | --- | --- |"
        );
        foreach (var (patterns, repeat) in new[] { ("paper", "15"), ("joint", "3") })
        {
            var ours = await JsonOfAsync(
                "dotnet",
                typeof(HilCommand).Assembly.Location,
                "associate",
                scenario,
                "--patterns",
                patterns,
                "--repeat",
                repeat,
                "--json"
            );
            var theirs = baseline?.GetProperty(patterns);
            Console.WriteLine(
                $"| {patterns} | {Milliseconds(theirs):F1} | {Milliseconds(ours):F1} | "
                    + $"{Milliseconds(theirs) / Milliseconds(ours):F1} | {Rates(theirs)} | {Rates(ours)} |"
            );
        }
    }

    /// <summary>The same in halls with echoes, where both are judged on the baseline's own channel.</summary>
    /// <param name="args">The draws for hil, how many of them NumPy solves too, and the baseline's folder.</param>
    public static async Task EchoesAsync(string[] args)
    {
        string[] arguments =
        [
            "benchmarks/Hil.Benchmarks/Association/echo_baseline.py",
            args.ElementAtOrDefault(2) ?? "../shared/baseline",
            args.ElementAtOrDefault(0) ?? "10",
            args.ElementAtOrDefault(1) ?? "2",
            "dotnet",
            typeof(HilCommand).Assembly.Location,
        ];
        using var process = Process.Start("/usr/bin/python3", arguments);
        await process.WaitForExitAsync();
    }

    private static double? Milliseconds(JsonElement? result) => result?.GetProperty("solve_seconds").GetDouble() * 1e3;

    private static string Rates(JsonElement? result) =>
        result is { } found
            ? $"{found.GetProperty("min_rate").GetDouble():F3}, {found.GetProperty("mean_rate").GetDouble():F3}"
            : "script not found";

    public static async Task<JsonElement> JsonOfAsync(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? JsonElement.Parse(output)
            : throw new InvalidOperationException($"{program} exited with {process.ExitCode}.");
    }
}
