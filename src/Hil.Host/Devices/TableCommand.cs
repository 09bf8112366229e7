using System.CommandLine;
using Hil.Bench.Files;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Turntables;
using Hil.Host.Benches;
using Hil.Host.CommandLine;
using UnitsNet;

namespace Hil.Host.Devices;

/// <summary><c>hil table</c>: shows where a turntable stands, and restores its position when that is lost.</summary>
internal sealed class TableCommand : Command
{
    private readonly Argument<string> _bench = new("BENCH") { Description = "A bench file with a real turntable." };

    private readonly Option<bool> _home = new("--home") { Description = "Drive the table to its homing switches." };

    private readonly Option<bool> _zero = new("--zero") { Description = "The same as --at 0,0." };

    private readonly Option<(double First, double Second)?> _at = CheckedOption.Parsed(
        "--at",
        "THETA,PHI",
        "Say at which angles the axes stand, in degrees; with --home, after homing. It moves nothing.",
        "one or two angles in degrees, such as 20,-10",
        ParseAngles
    );

    private readonly Option<string?> _device = new("--device")
    {
        Description = "Which turntable, where the bench has several.",
        HelpName = "NAME",
    };

    public TableCommand()
        : base("table", "Show where a turntable stands, home it, or say where it stands.")
    {
        Add(_bench);
        this.AddOptions(_home, _zero, _at, _device);
        SetAction(RunAsync);
    }

    private static (double First, double Second)? ParseAngles(string text) =>
        NumberList.Parse(text, ',') switch
        {
            [var first] => (first, 0),
            [var first, var second] => (first, second),
            _ => null,
        };

    private static DeviceSlot FindTable(BenchFile bench, string? name)
    {
        var tables = bench.Slots.Where(slot => slot.Kind == DeviceKind.Turntable && !slot.IsSimulated).ToArray();
        if (tables.Length == 0)
        {
            throw new InputException($"{bench.Source}: it has no real turntable; a simulated one begins at zero.");
        }

        if (tables.Where(slot => name is null || slot.Name == name).ToArray() is [var table])
        {
            return table;
        }

        var names = string.Join(", ", tables.Select(slot => slot.Name));
        var given = name is null ? "missing" : UserText.Quote(name);
        throw new InputException($"--device is {given}; it must be one of {names}.");
    }

    private async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        if (arguments.GetValue(_zero) && arguments.GetValue(_at) is not null)
        {
            throw new InputException("--zero and --at both say where the table stands; give one of them.");
        }

        var terminal = new Terminal(arguments);
        var bench = BenchArguments.LoadBench(arguments.GetRequiredValue(_bench), seed: null);
        var options = FindTable(bench, arguments.GetValue(_device)).Options with { Logger = terminal };
        var driver = options.Drivers.Choose(DeviceKind.Turntable, options).Name;
        if (driver != GrblTurntable.DriverName)
        {
            throw new InputException(
                $"{options.Name}: hil table is for GRBL; "
                    + $"with the driver {driver}, the table's own software keeps its zero."
            );
        }

        await using var table = await GrblTurntable.OpenAsync(options, bench.Limits, cancellationToken);
        if (arguments.GetValue(_home))
        {
            await table.HomeAsync(cancellationToken);
        }

        var declared = arguments.GetValue(_zero) ? (0, 0) : arguments.GetValue(_at);
        if (declared is var (first, second))
        {
            await table.DeclarePositionAsync(Angle.FromDegrees(first), Angle.FromDegrees(second), cancellationToken);
        }

        var angles = await table.ReadAnglesAsync(cancellationToken);
        var doubt = table.ExaminePosition();
        if (doubt is not null)
        {
            terminal.Warn($"{table.Name}: {doubt.Detail} {doubt.Cure}");
        }

        terminal.Write(
            new
            {
                Device = table.Name,
                AxesDeg = new[] { angles.X, angles.Y },
                Assumed = doubt is not null,
            },
            $"{table.Name} stands at {angles} degrees."
        );
        return ExitCode.Done;
    }
}
