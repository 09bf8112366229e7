using System.Diagnostics;
using Hil.Host.CommandLine;
using MathNet.Numerics.Statistics;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// Times <c>hil fit</c> as a whole process on the shared cases, in turn with the NumPy baseline and with another build.
/// </summary>
internal static class ProcessTimes
{
    private const string Shared = "../shared";
    private const int Rounds = 3;

    /// <param name="args">
    /// The hil.dll of an earlier release, if the five earlier cases are to be compared with it.
    /// </param>
    public static async Task RunAsync(string[] args)
    {
        Console.WriteLine("| case | hil, s | against | its time, s | ratio |\n| --- | --- | --- | --- | --- |");
        foreach (var name in new[] { "series", "cavity" })
        {
            await CompareAsync(name, "NumPy", "/usr/bin/python3", [$"{Shared}/baseline/multiport.py", Folder(name)]);
        }

        string[] earlier = args.Length > 0 ? ["pin-linear", "pin-loaded", "varactor", "dipoles", "pin-power"] : [];
        foreach (var name in earlier)
        {
            await CompareAsync(name, "the other build", "dotnet", FitArguments(args[0], name));
        }
    }

    private static string Folder(string name) => $"{Shared}/cases/calibration/{name}";

    private static string[] FitArguments(string assembly, string name) =>
        [
            assembly,
            "fit",
            $"{Folder(name)}/measured.csv",
            "--surface",
            $"{Folder(name)}/surface.toml",
            "--out",
            Path.Combine(Path.GetTempPath(), "hil-benchmark.cal.json"),
        ];

    private static async Task CompareAsync(string name, string rival, string program, string[] arguments)
    {
        var ours = new List<double>();
        var theirs = new List<double>();
        for (var round = 0; round < Rounds; round++)
        {
            ours.Add(await SecondsAsync("dotnet", FitArguments(typeof(HilCommand).Assembly.Location, name)));
            theirs.Add(await SecondsAsync(program, arguments));
        }

        Console.WriteLine(
            $"| {name} | {ours.Median():0.0} | {rival} | "
                + $"{theirs.Median():0.0} | {ours.Median() / theirs.Median():0.00} |"
        );
    }

    private static async Task<double> SecondsAsync(string program, string[] arguments)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(deadline.Token),
            process.StandardError.ReadToEndAsync(deadline.Token)
        );
        await process.WaitForExitAsync(deadline.Token);
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} exited with {process.ExitCode}: {output[1]}");
        }

        return watch.Elapsed.TotalSeconds;
    }
}
