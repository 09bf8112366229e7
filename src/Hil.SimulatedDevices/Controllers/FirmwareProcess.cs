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
    private readonly TerminalName _name = new();
    private readonly Process _process;
    private readonly ControllerBoard _board;
    private readonly TriggerCable? _cable;
    private double _latchedAt = double.NegativeInfinity;
    private double _now;

    private FirmwareProcess(string program, string[] arguments, ControllerBoard board, TriggerCable? cable)
    {
        _board = board;
        _cable = cable;
        Pattern = Pattern.Uniform(board.Elements, 0);
        _process = Process.Start(
            new ProcessStartInfo(program, [.. arguments, "--side-channel"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
        _name.PointAt(_process.StandardOutput.ReadLine() ?? throw new IOException($"{program} did not start."));
        Worker.Start(Follow);
    }

    public event Action<Pattern>? Latched;

    public Pattern Pattern { get; private set; }

    public string Resource => _name.Resource;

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
        return new FirmwareProcess(
            program,
            Array.ConvertAll(shape, value => value.ToString("F0", CultureInfo.InvariantCulture)),
            board,
            cable
        );
    }

    /// <summary>The Arduino build in simavr, with the surface of controller/config.h.</summary>
    /// <param name="folder">Where <c>make simavr</c> has put its files.</param>
    public static FirmwareProcess StartAvr(string folder, bool varactors, TriggerCable? cable = null)
    {
        var (name, board) = varactors
            ? ("varactor", new ControllerBoard(4, 8, 65_536))
            : ("pin", new ControllerBoard(16, 16, 2));
        return new FirmwareProcess(
            Path.Combine(folder, "simavr"),
            [Path.Combine(folder, name + ".elf"), name],
            board,
            cable
        );
    }

    public void Dispose()
    {
        _name.Remove();
        _process.Kill();
        _process.WaitForExit();
    }

    private void Follow()
    {
        using (_process.StandardOutput)
        {
            while (_process.StandardOutput.ReadLine() is { } line)
            {
                // simavr prints lines of its own while it loads.
                if (
                    line.Split(' ') is [[var kind], var time, var packed]
                    && long.TryParse(time, CultureInfo.InvariantCulture, out var microseconds)
                )
                {
                    var edges = Handle(kind, microseconds / 1e6, packed);
                    _process.StandardInput.WriteLine(
                        string.Join(
                            ' ',
                            edges.Select(delay =>
                                Math.Ceiling(Math.Max(0, delay) * 1e6).ToString("F0", CultureInfo.InvariantCulture)
                            )
                        )
                    );
                }
            }
        }
    }

    private double[] Handle(char kind, double time, string packed)
    {
        _cable?.Hold(_now - _latchedAt, time - _now);
        _now = time;
        switch (kind)
        {
            case 'L':
                Pattern = _board.Unpack(Convert.FromHexString(packed));
                _latchedAt = time;
                Latched?.Invoke(Pattern);
                break;
            case 'B':
                _cable?.BeginList();
                break;
            case 'E':
                _cable?.Hold(time - _latchedAt, double.PositiveInfinity);
                break;
            case 'T':
                return _cable?.Pulse(time - _latchedAt) ?? [];
        }

        return [];
    }
}
