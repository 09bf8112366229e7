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

    private const int MaxLineLength = 63;
    private const string Done = "1";
    private const string Refused = "0";
    private static readonly TimeSpan SwitchingTime = TimeSpan.FromMilliseconds(25);

    private readonly int _throws;

    // The output of each switch, from 0. Null while it is open.
    private int?[] _positions;
    private long? _lastMoved;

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
            if (IsSwitching)
            {
                return null;
            }

            // The signal passes on to the next switch only from the last output of this one.
            var positions = _positions;
            int? port = 0;
            for (var index = 0; index < positions.Length && port == index * (_throws - 1); index++)
            {
                port += positions[index];
            }

            return port;
        }
    }

    private bool IsSwitching => ModelsTime && _lastMoved is { } then && Clock.GetElapsedTime(then) < SwitchingTime;

    private bool IsSpdt => _throws == 2;

    private string SwitchType => IsSpdt ? "SPDT" : Invariant($"SP{_throws}T");

    private protected override Intake Open(Client client)
    {
        void Reply(string line)
        {
            var answer = Answer(line.Trim().ToUpperInvariant());
            client.Send(Encoding.ASCII.GetBytes(answer + "\r\n"));
        }

        client.Send("\n"u8.ToArray());
        return new LineBuffer(this, MaxLineLength, Reply).Receive;
    }

    private protected override void PowerOn() => Array.Fill(_positions, IsSpdt ? 0 : null);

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
            "MN?" => Invariant($"MN=RC-{_positions.Length}{SwitchType}-A18"),
            "SN?" => "SN=" + SerialNumber,
            "FIRMWARE?" => "E3",
            _ when _throws > 4 => AnswerStateCommand(command),
            "SWPORT?" => Invariant($"{_positions.Select(BitsOf).Sum()}"),
            ['S', 'E', 'T', 'P', '=', .. var digits] => SetBits(digits),
            ['S', 'E', 'T', var letter, '=', ('0' or '1') and var digit] when IsSpdt => MoveOne(letter, digit - '0'),
            _ => Refused,
        };

    /// <summary>A command such as <c>SP6TA:STATE:3</c>. The states count from 1, and 0 is open.</summary>
    private string AnswerStateCommand(string command)
    {
        if (!command.StartsWith(SwitchType, StringComparison.Ordinal))
        {
            return Refused;
        }

        if (command[SwitchType.Length..] is not [var letter, .. var rest] || !HasSwitch(letter))
        {
            return Refused;
        }

        if (rest == ":STATE?")
        {
            var present = (_positions[letter - 'A'] + 1) ?? 0;
            return Invariant($"{present}");
        }

        for (var state = 0; state <= _throws; state++)
        {
            if (rest == Invariant($":STATE:{state}"))
            {
                return MoveOne(letter, state == 0 ? null : state - 1);
            }
        }

        return Refused;
    }

    // An SPDT has one bit. An SP4T has four, of which at most one is set.
    private int BitsOf(int? position, int index)
    {
        if (position is not { } output)
        {
            return 0;
        }

        return IsSpdt ? output << index : 1 << (output + (4 * index));
    }

    private string SetBits(string digits)
    {
        if (!byte.TryParse(digits, CultureInfo.InvariantCulture, out var bits))
        {
            return Refused;
        }

        var positions = new int?[_positions.Length];
        for (var index = 0; index < positions.Length; index++)
        {
            var nibble = (bits >> (4 * index)) & 15;
            if (IsSpdt)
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

    private bool HasSwitch(char letter) => letter >= 'A' && letter - 'A' < _positions.Length;

    private string MoveOne(char letter, int? position)
    {
        if (!HasSwitch(letter))
        {
            return Refused;
        }

        var positions = _positions.ToArray();
        positions[letter - 'A'] = position;
        return Move(positions);
    }

    private string Move(int?[] positions)
    {
        if (!positions.SequenceEqual(_positions))
        {
            _lastMoved = Clock.GetTimestamp();
        }

        _positions = positions;
        return Done;
    }
}
