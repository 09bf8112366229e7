using System.Diagnostics;
using System.Globalization;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Triggers;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>
/// The C firmware in a process of its own, on a pseudo-terminal, joined to the simulation as a
/// <see cref="SimulatedController"/> is. firmware-protocol/host/harness.h describes the side channel that carries its
/// pins.
/// </summary>
internal sealed class FirmwareProcess : ISimulatedSurface, IDisposable
{
    private const char LatchEvent = 'L';
    private const char ListBeginEvent = 'B';
    private const char ListEndEvent = 'E';
    private const char TriggerEvent = 'T';

    private readonly TerminalName _name = new();
    private readonly Process _process;
    private readonly ControllerBoard _board;
    private readonly TriggerCable? _cable;

    // Seconds on the firmware's clock.
    private double _latchedAt = double.NegativeInfinity;
    private double _now;

    private FirmwareProcess(string program, string[] arguments, ControllerBoard board, TriggerCable? cable)
    {
        _board = board;
        _cable = cable;
        Pattern = Pattern.Uniform(board.Elements, 0);
        var start = new ProcessStartInfo(program, [.. arguments, "--side-channel"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        _process = Process.Start(start)!;
        var terminal = _process.StandardOutput.ReadLine() ?? throw new IOException($"{program} did not start.");
        _name.PointAt(terminal);
        Worker.Start(ServeSideChannel);
    }

    public event Action<Pattern>? Latched;

    public Pattern Pattern { get; private set; }

    public string Resource => _name.Resource;

    /// <summary>The build for this computer, with any surface.</summary>
    /// <param name="program">What <c>make native</c> builds.</param>
    public static FirmwareProcess StartNative(string program, ControllerBoard board, TriggerCable? cable = null)
    {
        double[] shape =
        [
            board.Rows,
            board.Columns,
            board.Levels,
            board.ListCapacity,
            board.Settling.TotalMicroseconds,
            board.FullScale.Microvolts,
        ];
        return new FirmwareProcess(program, Array.ConvertAll(shape, FormatWhole), board, cable);
    }

    /// <summary>The Arduino build in simavr, with the surface of controller/config.h.</summary>
    /// <param name="folder">Where <c>make simavr</c> has put its files.</param>
    public static FirmwareProcess StartAvr(string folder, bool varactors, TriggerCable? cable = null)
    {
        var name = varactors ? "varactor" : "pin";
        var board = varactors ? new ControllerBoard(4, 8, 65_536) : new ControllerBoard(16, 16, 2);
        var image = Path.Combine(folder, name + ".elf");
        return new FirmwareProcess(Path.Combine(folder, "simavr"), [image, name], board, cable);
    }

    public void Dispose()
    {
        _name.Remove();
        _process.Kill();
        _process.WaitForExit();
    }

    private static string FormatWhole(double value) => value.ToString("F0", CultureInfo.InvariantCulture);

    private static string FormatMicroseconds(double seconds) => FormatWhole(Math.Ceiling(Math.Max(0, seconds) * 1e6));

    private void ServeSideChannel()
    {
        using var events = _process.StandardOutput;
        while (events.ReadLine() is { } line)
        {
            // simavr prints lines of its own while it loads.
            if (
                line.Split(' ') is [[var kind], var time, var packed]
                && long.TryParse(time, CultureInfo.InvariantCulture, out var microseconds)
            )
            {
                var edgeDelays = HandleEvent(kind, microseconds / 1e6, packed);
                _process.StandardInput.WriteLine(string.Join(' ', edgeDelays.Select(FormatMicroseconds)));
            }
        }
    }

    /// <summary>Returns the seconds from the event to each edge that comes back on the trigger input.</summary>
    private double[] HandleEvent(char kind, double time, string packed)
    {
        _cable?.Hold(_now - _latchedAt, time - _now);
        _now = time;
        switch (kind)
        {
            case LatchEvent:
                Pattern = _board.Unpack(Convert.FromHexString(packed));
                _latchedAt = time;
                Latched?.Invoke(Pattern);
                break;
            case ListBeginEvent:
                _cable?.BeginList();
                break;
            case ListEndEvent:
                _cable?.Hold(time - _latchedAt, double.PositiveInfinity);
                break;
            case TriggerEvent:
                return _cable?.Pulse(time - _latchedAt) ?? [];
        }

        return [];
    }
}
