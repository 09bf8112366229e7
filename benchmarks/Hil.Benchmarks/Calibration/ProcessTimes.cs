using Hil.Benchmarks.Commands;
using Hil.Host.CommandLine;

namespace Hil.Benchmarks.Calibration;

/// <summary>
/// Times <c>hil fit</c> as a whole process on the shared cases, in turn with the NumPy baseline and with another build.
/// </summary>
internal static class ProcessTimes
{
    private const int Rounds = 3;
    private static readonly string Shared = Path.GetFullPath("../shared");

    /// <param name="args">
    /// The hil.dll of an earlier release, if the five earlier cases are to be compared with it.
    /// </param>
    public static async Task RunAsync(string[] args)
    {
        Console.WriteLine("| case | hil, s | against | its time, s | ratio |\n| --- | --- | --- | --- | --- |");
        foreach (var name in new[] { "series", "cavity" })
        {
            await CompareAsync(name, "NumPy", ["/usr/bin/python3", $"{Shared}/baseline/multiport.py", Folder(name)]);
        }

        string[] earlier = args.Length > 0 ? ["pin-linear", "pin-loaded", "varactor", "dipoles", "pin-power"] : [];
        foreach (var name in earlier)
        {
            await CompareAsync(name, "the other build", FitCommand(Path.GetFullPath(args[0]), name));
        }
    }

    private static string Folder(string name) => $"{Shared}/cases/calibration/{name}";

    private static string[] FitCommand(string assembly, string name) =>
        [
            "dotnet",
            assembly,
            "fit",
            $"{Folder(name)}/measured.csv",
            "--surface",
            $"{Folder(name)}/surface.toml",
            "--out",
            "fit.json",
        ];

    private static async Task CompareAsync(string name, string rival, string[] command)
    {
        var fit = FitCommand(typeof(HilCommand).Assembly.Location, name);
        var (ours, other) = await ProcessTimer.CompareAsync(fit, command, Rounds);
        Console.WriteLine($"| {name} | {ours:0.0} | {rival} | {other:0.0} | {ours / other:0.00} |");
    }
}
