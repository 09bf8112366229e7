using System.Globalization;
using System.Numerics;
using System.Text;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Switches;

/// <summary>
/// The smallest Mini-Circuits RC box that gives the ports when the last output of each switch feeds the next switch.
/// It greets with an empty line, answers setters too, and when it models time is open for 25 ms after each change.
/// </summary>
public sealed class SimulatedMiniCircuitsSwitch : SimulatedDevice, ISimulatedSwitch
{
    public const int MaxPorts = 9;
    private static readonly TimeSpan Travel = TimeSpan.FromMilliseconds(25);

    private readonly int _switches;
    private readonly int _throws;
    private int _state;
    private long? _moved;

    public SimulatedMiniCircuitsSwitch(int ports)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(ports, MaxPorts);
        (_switches, _throws) = ports switch
        {
            <= 2 => (1, 2),
            3 => (2, 2),
            4 => (1, 4),
            5 => (4, 2),
            <= 7 => (2, 4),
            _ => (8, 2),
        };
    }

    public int PortCount => (_switches * (_throws - 1)) + 1;

    public int? Port
    {
        get
        {
            int? port = ModelsTime && _moved is { } then && Clock.GetElapsedTime(then) < Travel ? null : 0;
            for (var index = 0; index < _switches && port == index * (_throws - 1); index++)
            {
                port +=
                    _throws == 2 ? (_state >> index) & 1
                    : Nibble(_state, index) is > 0 and var bit ? BitOperations.Log2((uint)bit)
                    : null;
            }

            return port;
        }
    }

    private protected override Intake Open(Client client)
    {
        client.Send("\n"u8.ToArray());
        return new LineBuffer(this, 63, line => client.Send(Encoding.ASCII.GetBytes(Answer(line.Trim().ToUpperInvariant()) + "\r\n"))).Take;
    }

    private protected override void PowerOn() => _state = 0;

    private static int Nibble(int state, int index) => (state >> (4 * index)) & 15;

    private string Answer(string command) =>
        command switch
        {
            "MN?" => Invariant($"MN=RC-{_switches}SP{(_throws == 2 ? "D" : "4")}T-A18"),
            "SN?" => "SN=" + SerialNumber,
            "FIRMWARE?" => "E3",
            "SWPORT?" => Invariant($"{_state}"),
            ['S', 'E', 'T', 'P', '=', .. var digits] when byte.TryParse(digits, CultureInfo.InvariantCulture, out var state) => _throws == 4
            && Math.Max(int.PopCount(Nibble(state, 0)), int.PopCount(Nibble(state, 1))) > 1
                ? "0"
                : Move(state & ((1 << (_switches * (_throws == 4 ? 4 : 1))) - 1)),
            ['S', 'E', 'T', >= 'A' and var letter, '=', ('0' or '1') and var position] when _throws == 2 && letter - 'A' < _switches => Move(
                (_state & ~(1 << (letter - 'A'))) | ((position - '0') << (letter - 'A'))
            ),
            _ => "0",
        };

    private string Move(int state)
    {
        (_moved, _state) = (state == _state ? _moved : Clock.GetTimestamp(), state);
        return "1";
    }
}
