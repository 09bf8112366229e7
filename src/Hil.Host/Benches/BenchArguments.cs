using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Host.Settings;

namespace Hil.Host.Benches;

/// <summary>The arguments that the bench and store commands share.</summary>
internal static class BenchArguments
{
    public static Argument<string?> Bench { get; } =
        new("BENCH")
        {
            Description = "A bench or scenario file. Default: the built-in simulated factory.",
            Arity = ArgumentArity.ZeroOrOne,
        };

    public static Argument<string> Run { get; } = new("RUN") { Description = "A run's id, or latest." };

    public static Option<int?> Seed { get; } =
        CheckedOption.Count(
            "--seed",
            "Draw the hall and the simulated devices from this seed instead of the file's.",
            0,
            int.MaxValue
        );

    public static Option<string> Store { get; } =
        new("--store")
        {
            Description = "The folder of the run store.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "hil-runs",
            Recursive = true,
        };

    public static Option<string?> Name { get; } =
        new("--name") { Description = "A name for the run. Default: the bench's.", HelpName = "TEXT" };

    public static Option<string?> Calibration { get; } =
        new("--calibration")
        {
            Description =
                "Use the calibrations of this stored run, or with latest the newest that was measured on each device.",
            HelpName = "RUN",
        };

    public static Option<string?> Gate { get; } =
        new("--gate")
        {
            Description =
                "A time gate against echoes: a width such as 4ns, a start and stop such as 12ns:16ns, or none. "
                + "Default: the bench file's.",
            HelpName = "TIME",
        };

    public static Option<bool> Pty { get; } =
        new("--pty") { Description = "Put simulated serial devices on pseudo-terminals (Linux and macOS)." };

    /// <summary>
    /// The name, the time gate and the calibration, which every command that starts a run reads alike.
    /// </summary>
    public static RunOverrides Overrides(ParseResult arguments) =>
        new()
        {
            Name = arguments.GetValue(Name),
            Gate = arguments.GetValue(Gate),
            CalibrationRun = arguments.GetValue(Calibration),
        };

    public static BenchFile LoadBench(ParseResult arguments) =>
        LoadBench(arguments, arguments.GetValue(Bench), arguments.GetValue(Seed));

    /// <summary>
    /// A bench whose devices are to be opened, and so with the drivers of the plugins and a guardian.
    /// </summary>
    public static BenchFile LoadBench(ParseResult arguments, string? path, int? seed) =>
        HilRoot.AttachDriversAndGuardian(LoadBench(path, seed), arguments);

    /// <summary>Reads a bench file, and refuses any fault in it before a device is opened.</summary>
    public static BenchFile LoadBench(string? path, int? seed)
    {
        var bench = path is null ? BuiltIn("factory", seed) : BenchFile.Load(path, seed);
        Simulation.Read(bench);
        return bench;
    }

    /// <param name="name">One of <see cref="BenchTemplates.Names"/>.</param>
    public static BenchFile BuiltIn(string name, int? seed) =>
        BenchFile.Parse(BenchTemplates.Text(name), $"the built-in {name}", seed);

    public static RunStore OpenStore(ParseResult arguments) =>
        RunStore.Open(arguments.GetRequiredValue(Store), TimeProvider.System);

    /// <summary>For commands that only read: a mistyped folder must not become an empty store.</summary>
    public static RunStore OpenExistingStore(ParseResult arguments) =>
        OpenExistingStore(arguments.GetRequiredValue(Store));

    /// <inheritdoc cref="OpenExistingStore(ParseResult)"/>
    public static RunStore OpenExistingStore(string folder)
    {
        if (!RunStore.Exists(folder))
        {
            throw new InputException($"{folder}: there is no run store here; name its folder with --store.");
        }

        return RunStore.Open(folder, TimeProvider.System);
    }
}
