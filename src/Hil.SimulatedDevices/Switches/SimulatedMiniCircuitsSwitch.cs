using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Switches;

/// <summary>
/// A Mini-Circuits RC box in which the last output of each switch feeds the next switch. It greets with an empty line,
/// answers setters too, and when it models time is open for 25 ms after each change.
/// </summary>
public sealed class SimulatedMiniCircuitsSwitch : SimulatedDevice, ISimulatedSwitch
{
    /// <summary>The most ports that a chain of its two-way switches gives.</summary>
    public const int MaxPorts = 9;
    private const string Done = "1";
    private const string Refused = "0";
    private static readonly TimeSpan Travel = TimeSpan.FromMilliseconds(25);

    private readonly int _throws;

    // The output of each switch, from 0. Null while it is open.
    private int?[] _positions;
    private long? _moved;

    /// <summary>The smallest box of SPDT or SP4T switches that gives so many ports.</summary>
    public SimulatedMiniCircuitsSwitch(int ports)
        : this(SwitchesFor(ports), throws: ports is 4 or 6 or 7 ? 4 : 2) { }

    internal SimulatedMiniCircuitsSwitch(int switches, int throws)
    {
        _throws = throws;
        _positions = new int?[switches];
        PowerOn();
    }

    /// <inheritdoc/>
    public int PortCount => (_positions.Length * (_throws - 1)) + 1;

    /// <inheritdoc/>
    public int? Port
    {
        get
        {
            var positions = _positions;
            int? port = ModelsTime && _moved is { } then && Clock.GetElapsedTime(then) < Travel ? null : 0;
            for (var index = 0; index < positions.Length && port == index * (_throws - 1); index++)
            {
                port += positions[index];
            }

            return port;
        }
    }

    private string Type => _throws == 2 ? "SPDT" : Invariant($"SP{_throws}T");

    private protected override Intake Open(Client client)
    {
        client.Send("\n"u8.ToArray());
        return new LineBuffer(this, 63, line =>
            client.Send(Encoding.ASCII.GetBytes(Answer(line.Trim().ToUpperInvariant()) + "\r\n"))
        ).Take;
    }

    private protected override void PowerOn() => Array.Fill(_positions, _throws == 2 ? 0 : null);

    private static int SwitchesFor(int ports)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(ports, MaxPorts);
        return ports switch
        {
            <= 2 or 4 => 1,
            5 => 4,
            <= 7 => 2,
            _ => 8,
        };
    }

    private string Answer(string command) =>
        command switch
        {
            "MN?" => Invariant($"MN=RC-{_positions.Length}{Type}-A18"),
            "SN?" => "SN=" + SerialNumber,
            "FIRMWARE?" => "E3",
            _ when _throws > 4 => AnswerStateCommand(command),
            "SWPORT?" => Invariant($"{_positions.Select(Bits).Sum()}"),
            ['S', 'E', 'T', 'P', '=', .. var digits]
                when byte.TryParse(digits, CultureInfo.InvariantCulture, out var bits) => SetBits(bits),
            ['S', 'E', 'T', var letter, '=', ('0' or '1') and var position] when _throws == 2 => MoveOne(
                letter,
                position - '0'
            ),
            _ => Refused,
        };

    // The states count from 1, and 0 is open.
    private string AnswerStateCommand(string command)
    {
        if (
            !command.StartsWith(Type, StringComparison.Ordinal)
            || command[Type.Length..] is not [var letter, .. var rest]
            || !Has(letter)
        )
        {
            return Refused;
        }

        if (rest == ":STATE?")
        {
            return Invariant($"{_positions[letter - 'A'] + 1 ?? 0}");
        }

        var state = Enumerable.Range(0, _throws + 1).FirstOrDefault(n => rest == Invariant($":STATE:{n}"), -1);
        return state < 0 ? Refused : MoveOne(letter, state == 0 ? null : state - 1);
    }

    // An SPDT has one bit. An SP4T has four, of which at most one is set.
    private int Bits(int? position, int index) =>
        (_throws == 2 ? position << index : 1 << (position + (4 * index))) ?? 0;

    private string SetBits(int bits)
    {
        var positions = new int?[_positions.Length];
        for (var index = 0; index < positions.Length; index++)
        {
            var nibble = (bits >> (4 * index)) & 15;
            if (_throws == 2)
            {
                positions[index] = (bits >> index) & 1;
            }
            else if (int.PopCount(nibble) > 1)
            {
                return Refused;
            }
            else if (nibble > 0)
            {
                positions[index] = int.Log2(nibble);
            }
        }

        return Move(positions);
    }

    private bool Has(char letter) => letter >= 'A' && letter - 'A' < _positions.Length;

    private string MoveOne(char letter, int? position) =>
        Has(letter) ? Move([.. _positions.Select((old, index) => index == letter - 'A' ? position : old)]) : Refused;

    private string Move(int?[] positions)
    {
        if (!positions.SequenceEqual(_positions))
        {
            _moved = Clock.GetTimestamp();
        }

        _positions = positions;
        return Done;
    }
}
