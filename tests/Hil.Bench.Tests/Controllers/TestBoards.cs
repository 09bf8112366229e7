using System.Text;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices;

namespace Hil.Bench.Tests.Controllers;

/// <summary>
/// A board of another lab, written from the description of its protocol and without the profile code.
/// </summary>
internal abstract class TestBoard : SimulatedDevice
{
    private readonly List<byte> _received = [];

    public Action<Pattern> Latched { get; set; }

    public Pattern Pattern { get; private set; }

    public int Frames { get; private set; }

    /// <summary>Messages that the protocol does not have.</summary>
    public int Strangers { get; protected set; }

    /// <summary>Changes what is latched for the frame of that number; null leaves the last pattern on.</summary>
    public Func<int, Pattern, Pattern> Fault { get; set; } = (_, pattern) => pattern;

    public override bool IsSerial => true;

    protected virtual string Welcome => "";

    /// <summary>The replies to these bytes.</summary>
    public string Receive(ReadOnlySpan<byte> bytes)
    {
        lock (Gate)
        {
            _received.AddRange(bytes);
            var replies = "";
            while (LengthOf(_received) is { } length && _received.Count >= length)
            {
                replies += Answer(Encoding.Latin1.GetString([.. _received.Take(length)]));
                _received.RemoveRange(0, length);
            }

            return replies;
        }
    }

    protected static IEnumerable<int> BitsOf(IEnumerable<int> bytes) =>
        bytes.SelectMany(value => Convert.ToString(value, 2).PadLeft(8, '0')).Select(digit => digit - '0');

    /// <summary>The length of the message that begins so; null if it is not known yet.</summary>
    protected abstract int? LengthOf(List<byte> received);

    protected abstract string Answer(string message);

    protected void Latch(IEnumerable<int> levels)
    {
        Pattern = Fault(++Frames, new Pattern([.. levels.Select(level => (ushort)level)])) ?? Pattern;
        Latched?.Invoke(Pattern);
    }

    private protected override Intake Open(Client client)
    {
        client.Send(Encoding.Latin1.GetBytes(Welcome));
        return (bytes, _) => client.Send(Encoding.Latin1.GetBytes(Receive(bytes)));
    }

    private protected override void PowerOn() => _received.Clear();
}

/// <summary>OpenRIS: two digits for the tile, then 32 rows of 16 digits.</summary>
internal sealed class OpenRisBoard : TestBoard
{
    protected override int? LengthOf(List<byte> received) => 1025;

    protected override string Answer(string message)
    {
        var rows = message[2..].Split(';').Select(row => row.Split(' ')).ToArray();
        if (message[..2] != "01" || rows.Length != 32 || rows.Any(row => row.Length != 16))
        {
            Strangers++;
            return "b";
        }

        Latch(rows.SelectMany(row => row).Select(digit => digit == "1" ? 1 : 0));
        return "a";
    }
}

/// <summary>
/// IRSTestbedUofG: 192 cells of three characters. Its server greets with the byte that also acknowledges.
/// </summary>
internal sealed class GlasgowBoard : TestBoard
{
    protected override string Welcome => "a";

    protected override int? LengthOf(List<byte> received) => 576;

    protected override string Answer(string message)
    {
        Latch(message.Chunk(3).Select(cell => Convert.ToInt32(new string(cell), 2)));
        return "a";
    }
}

/// <summary>metasurface_control: 12 raw bytes.</summary>
internal sealed class RawBoard : TestBoard
{
    protected override int? LengthOf(List<byte> received) => 12;

    protected override string Answer(string message)
    {
        Latch(BitsOf(message.Select(character => (int)character)));
        return "\x06";
    }
}

/// <summary>Its list sketch: a byte for once or loop, a count, and 12 bytes for each pattern.</summary>
internal sealed class ListSketchBoard : TestBoard
{
    protected override int? LengthOf(List<byte> received) =>
        received is [_, var count, ..] ? 2 + (count > 128 ? 0 : 12 * count) : null;

    protected override string Answer(string message)
    {
        Strangers += message[0] == 1 ? 0 : 1;
        if (message[1] > 128)
        {
            return "\x15";
        }

        foreach (var pattern in message[2..].Chunk(12))
        {
            Latch(BitsOf(pattern.Select(character => (int)character)));
        }

        return "\x06";
    }
}

/// <summary>OpenSourceRIS: lines with 64 hexadecimal digits, and a banner at the start.</summary>
internal sealed class HexLineBoard : TestBoard
{
    private string _digits = new('0', 64);

    protected override string Welcome => "\nOpen Source RIS\nFirmware version: 1.1\n\n#READY!\n";

    protected override int? LengthOf(List<byte> received) =>
        received.IndexOf((byte)'\n') is >= 0 and var end ? end + 1 : null;

    protected override string Answer(string message)
    {
        if (message == "?Pattern\n")
        {
            return $"#0X{_digits}\n";
        }

        if (!message.StartsWith("!0x", StringComparison.Ordinal) || message.Length != 68)
        {
            Strangers++;
            return "";
        }

        _digits = message[3..^1];
        Latch(BitsOf(Convert.FromHexString(_digits).Select(value => (int)value)));
        return "#OK\n";
    }
}

/// <summary>
/// The payload of RIS_Controller's MQTT messages: upper-case hexadecimal digits, with no answer. Here for 8 x 8 cells.
/// </summary>
internal sealed class SilentHexBoard : TestBoard
{
    protected override int? LengthOf(List<byte> received) => 16;

    protected override string Answer(string message)
    {
        Strangers += message.All(char.IsAsciiHexDigitUpper) ? 0 : 1;
        Latch(BitsOf(Convert.FromHexString(message).Select(value => (int)value)));
        return "";
    }
}
