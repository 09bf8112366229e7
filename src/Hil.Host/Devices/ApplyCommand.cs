using System.CommandLine;
using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Host.CommandLine;

namespace Hil.Host.Devices;

/// <summary><c>hil apply</c>: sets one pattern and leaves it on.</summary>
internal sealed class ApplyCommand : Command
{
    private readonly Argument<string> _pattern = new("PATTERN") { Description = "A CSV grid of levels, a line for each row." };
    private readonly Option<string?> _driver = new("--driver") { Description = "hil (the default) or open-source-ris.", HelpName = "NAME" };
    private readonly DeviceArguments _device;

    public ApplyCommand()
        : base("apply", "Set one pattern on a surface and leave it on, with the watchdog disarmed.")
    {
        _device = new DeviceArguments(this, drivesElements: true);
        Add(_pattern);
        Add(_driver);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var (terminal, path) = (new Terminal(arguments), arguments.GetRequiredValue(_pattern));
        // Read first: opening the port may reset the board.
        var text = TextFile.Read(path, PatternGrid.MaxBytes);
        var options = _device.Options(arguments) with { Driver = arguments.GetValue(_driver), Watchdog = TimeSpan.Zero };
        await using var controller = await Drivers.Devices.OpenControllerAsync(options, _device.Limits(arguments), cancellationToken);
        var board = controller.Capabilities;
        var pattern = PatternGrid.Parse(text, path, board.Columns, board.Rows, board.Levels);
        await controller.ApplyAsync(pattern, cancellationToken);
        if (!pattern.Equals(await controller.ReadBackAsync(cancellationToken)))
        {
            throw new DeviceException(options.Name, "it does not hold the pattern that it acknowledged.");
        }

        var active = pattern.Count - pattern.Levels.Count((ushort)0);
        if (terminal.Json)
        {
            terminal.WriteJson(
                new
                {
                    Identity = controller.Identity.ToString(),
                    board.Rows,
                    board.Columns,
                    board.Levels,
                    ElementsOn = active,
                }
            );
        }
        else
        {
            await terminal.Out.WriteLineAsync(
                FormattableString.Invariant($"Latched and read back: {active} of {pattern.Count} elements are above level 0.")
            );
        }
    }
}
