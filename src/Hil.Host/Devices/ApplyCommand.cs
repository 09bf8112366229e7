using System.CommandLine;
using Hil.Bench.Stations;
using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using Hil.Host.Benches;
using Hil.Host.CommandLine;
using Hil.Host.Settings;
using static System.FormattableString;

namespace Hil.Host.Devices;

/// <summary><c>hil apply</c>: sets one pattern and leaves it on.</summary>
internal sealed class ApplyCommand : Command
{
    private readonly Argument<string> _pattern = new("PATTERN")
    {
        Description = "A CSV grid of levels with a line for each row, or a file with the columns e0, e1, ...",
    };
    private readonly Option<string?> _driver = new("--driver")
    {
        Description = "hil (the default), open-source-ris, or one from a plugin.",
        HelpName = "NAME",
    };

    private readonly Option<string?> _profile = new("--profile")
    {
        Description = "A TOML file that describes the board's frames, with its rows, columns and levels.",
        HelpName = "FILE",
    };

    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Print the bytes that a controller profile makes of the pattern, and contact nothing.",
    };
    private readonly Option<int?> _row = CheckedOption.Count(
        "--row",
        "Which pattern of a file that has several, from 0.",
        0,
        int.MaxValue
    );
    private readonly Option<int?> _ap = CheckedOption.Count(
        "--ap",
        "Which AP of a bench file. Default: 0.",
        0,
        int.MaxValue
    );
    private readonly DeviceArguments _device;

    public ApplyCommand()
        : base(
            "apply",
            "Set one pattern on a surface and leave it on, with the watchdog disarmed. "
                + "Give a bench file in place of the resource to use its pin map and limits."
        )
    {
        _device = new DeviceArguments(this, drivesElements: true);
        Add(_pattern);
        this.AddOptions(_driver, _profile, _dryRun, _row, _ap);
        SetAction(RunAsync);
    }

    private static void Print(Terminal terminal, ISurfaceController controller, Pattern pattern)
    {
        var board = controller.Capabilities;
        var outcome = board.CanReadBack ? "Latched and read back" : "Sent, but this board cannot read it back";
        var active = pattern.Count - pattern.Levels.Count((ushort)0);
        terminal.Write(
            new
            {
                Identity = controller.Identity.ToString(),
                board.Rows,
                board.Columns,
                board.Levels,
                ElementsOn = active,
                ReadBack = board.CanReadBack,
            },
            Invariant($"{outcome}: {active} of {pattern.Count} elements are above level 0.")
        );
    }

    private static async Task LatchAsync(
        ISurfaceController controller,
        Pattern pins,
        CancellationToken cancellationToken
    )
    {
        await controller.ApplyAsync(pins, cancellationToken);
        if (!pins.Equals(await controller.ReadBackAsync(cancellationToken)))
        {
            throw new DeviceException(controller.Name, "it does not hold the pattern that it acknowledged.");
        }
    }

    private Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        // Read first: opening the port may reset the board.
        var table = PatternFile.OpenTable(arguments.GetRequiredValue(_pattern));
        var target = _device.Resource(arguments);
        var isBench =
            !target.Contains("::", StringComparison.Ordinal)
            && target.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);
        return isBench
            ? ApplyOnBenchAsync(arguments, target, table, cancellationToken)
            : ApplyOnBoardAsync(arguments, table, cancellationToken);
    }

    private async Task ApplyOnBoardAsync(ParseResult arguments, CsvTable table, CancellationToken cancellationToken)
    {
        if (arguments.GetValue(_ap) is not null)
        {
            throw new InputException(
                "--ap chooses a surface of a bench file; give the file in place of the resource, or leave --ap out."
            );
        }

        var profilePath = arguments.GetValue(_profile);
        var options = _device.Options(arguments) with
        {
            Driver = arguments.GetValue(_driver),
            Profile = profilePath is null ? null : TextFile.Read(profilePath, TomlDocument.MaxCharacters),
            ProfilePath = profilePath,
            Watchdog = TimeSpan.Zero,
        };
        if (arguments.GetValue(_dryRun))
        {
            var dryRun = new FrameDryRun(options, _device.Limits(arguments));
            dryRun.Print(new Terminal(arguments), ChoosePattern(arguments, table, dryRun.Surface));
            return;
        }

        await using var controller = await Drivers.Devices.OpenControllerAsync(
            options,
            _device.Limits(arguments),
            cancellationToken
        );

        var board = controller.Capabilities;
        var pattern = ChoosePattern(arguments, table, Surface.OfCounts(board.Rows, board.Columns, board.Levels));
        await LatchAsync(controller, pattern, cancellationToken);
        Print(new Terminal(arguments), controller, pattern);
    }

    private async Task ApplyOnBenchAsync(
        ParseResult arguments,
        string path,
        CsvTable table,
        CancellationToken cancellationToken
    )
    {
        var boardOptions = _device.All.Concat([_driver, _profile]);
        if (boardOptions.FirstOrDefault(option => arguments.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException($"{given.Name} describes a board on its own; with a bench file, set it there.");
        }

        var terminal = new Terminal(arguments);
        var bench = BenchArguments.LoadBench(arguments, path, seed: null);
        var ap = arguments.GetValue(_ap) ?? 0;
        var settings = new RunOverrides { Aps = [ap] }.ApplyTo(bench.Settings);
        settings.Validate(bench);
        var station = bench.StationOf(ap);
        var pattern = ChoosePattern(arguments, table, station.Surface);
        var slot = station.Devices[DeviceKind.Controller];
        if (arguments.GetValue(_dryRun))
        {
            new FrameDryRun(slot.Options, bench.Limits).Print(terminal, station.ToPins(pattern));
            return;
        }

        using var simulator = slot.IsSimulated ? Simulation.Start(bench) : null;
        var opener = new DeviceOpener(bench, simulator?.Resources ?? [], terminal, TimeProvider.System);
        var options = opener.OptionsOf(slot) with { Watchdog = TimeSpan.Zero };
        await using var controller = await Drivers.Devices.OpenControllerAsync(
            options,
            bench.Limits,
            cancellationToken
        );
        station.RequireController(controller);
        await LatchAsync(controller, station.ToPins(pattern), cancellationToken);
        if (slot.IsSimulated)
        {
            terminal.Note($"{slot.Name} is simulated, and ends with this command.");
        }

        Print(terminal, controller, pattern);
    }

    private Pattern ChoosePattern(ParseResult arguments, CsvTable table, Surface surface)
    {
        var patterns = new PatternFile(table, surface).Rows().Select(row => row.Pattern);
        var count = patterns.Count();
        var row = arguments.GetValue(_row);
        var isAmbiguous = row is null && count != 1;
        if (isAmbiguous || row >= count)
        {
            throw new InputException(
                Invariant($"{table.Source}: it has {count} patterns; choose one with --row, from 0 to {count - 1}.")
            );
        }

        return patterns.ElementAt(row ?? 0);
    }
}
