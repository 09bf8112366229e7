using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>Text, or the payload of a block.</summary>
internal readonly record struct ScpiParameter(string Text, ReadOnlyMemory<byte>? Block = null);

/// <summary>A message being executed: the parameters of its present command, and the reply so far.</summary>
internal sealed partial class ScpiCall(byte[] message, bool takesUnits, CancellationToken disconnected)
{
    private const int MaxSuffixDigits = 4;

    private readonly List<byte> _reply = [];

    /// <summary>Cancelled when the client's connection ends.</summary>
    public CancellationToken Disconnected => disconnected;

    public string Header { get; set; } = "";

    public List<ScpiParameter> Parameters { get; } = [];

    /// <summary>Where the present command ends in the message.</summary>
    public int End { get; set; }

    /// <summary>The message up to the end of the present command.</summary>
    public ReadOnlySpan<byte> Received => message.AsSpan(0, End);

    /// <summary>The code of the first error in this message; 0 while there is none.</summary>
    public int FirstError { get; set; }

    public bool HasReply { get; private set; }

    public bool EndsWithBlock { get; private set; }

    /// <summary>What stands between the replies to two queries.</summary>
    public char Separator { get; init; } = ';';

    public ReadOnlySpan<byte> Replied => CollectionsMarshal.AsSpan(_reply);

    /// <summary>The number at the end of one of the header's keywords; 1 where there is none.</summary>
    public int Suffix(int keyword)
    {
        var word = Header.TrimEnd('?').Split(':')[keyword];
        var digits = word[ScpiKeyword.WithoutSuffix(word).Length..];
        ScpiException.ThrowIf(digits.Length > MaxSuffixDigits, ScpiError.SuffixOutOfRange);
        return digits.Length == 0 ? 1 : int.Parse(digits, CultureInfo.InvariantCulture);
    }

    /// <summary>Refuses any other number of parameters.</summary>
    public ScpiCall Expect(int least, int? most = null)
    {
        ScpiException.ThrowIf(Parameters.Count < least, ScpiError.MissingParameter);
        ScpiException.ThrowIf(Parameters.Count > (most ?? least), ScpiError.ParameterNotAllowed);
        return this;
    }

    public string Text(int index)
    {
        ScpiException.ThrowIf(Parameters[index].Block is not null, ScpiError.DataType);
        return Parameters[index].Text;
    }

    public ReadOnlyMemory<byte> Block(int index) =>
        Parameters[index].Block ?? throw new ScpiException(ScpiError.DataType);

    /// <summary>A string parameter without its quotes.</summary>
    public string Quoted(int index)
    {
        if (Text(index) is not [('"' or '\'') and var open, .. var inner, var close] || open != close)
        {
            throw new ScpiException(ScpiError.DataType);
        }

        return inner;
    }

    /// <summary>A number within the limits. A device that takes units also takes MIN and MAX.</summary>
    public double Number(int index, double min, double max)
    {
        var text = Text(index);
        if (takesUnits && ScpiKeyword.Matches(text, "MINimum"))
        {
            return min;
        }

        if (takesUnits && ScpiKeyword.Matches(text, "MAXimum"))
        {
            return max;
        }

        var match = NumberThenUnit().Match(text);
        var unit = match.Groups["unit"].Value;
        ScpiException.ThrowIf(!match.Success || (unit != "" && !takesUnits), ScpiError.DataType);
        var value = double.Parse(match.Groups["number"].ValueSpan, CultureInfo.InvariantCulture) * ScaleOf(unit);
        var isInRange = value >= min && value <= max;
        ScpiException.ThrowIf(!isInRange, ScpiError.OutOfRange);
        return value;
    }

    public long Integer(int index, long min, long max) =>
        (long)Math.Round(Number(index, min, max), MidpointRounding.AwayFromZero);

    public bool Flag(int index) => Choice(index, "ON", "1", "TRUE", "OFF", "0", "FALSE") is "ON" or "1" or "TRUE";

    /// <summary>The short form of the keyword given.</summary>
    public string Choice(int index, params string[] keywords) => ScpiKeyword.Choose(Text(index), keywords);

    /// <summary>Adds one query's reply, after a separator if it is not the first.</summary>
    public void Reply(string text)
    {
        if (HasReply)
        {
            _reply.Add((byte)Separator);
        }

        HasReply = true;
        EndsWithBlock = false;
        Append(text);
    }

    /// <summary>Adds to the last reply, with no separator.</summary>
    public void Append(string text) => _reply.AddRange(Encoding.Latin1.GetBytes(text));

    /// <param name="digits">Pads the length with zeros, as some instruments do.</param>
    public void ReplyBlock(ReadOnlySpan<byte> payload, int digits = 1)
    {
        var length = payload.Length.ToString(CultureInfo.InvariantCulture).PadLeft(digits, '0');
        Reply(FormattableString.Invariant($"#{length.Length}{length}"));
        _reply.EnsureCapacity(_reply.Count + payload.Length + 2);
        _reply.AddRange(payload);
        EndsWithBlock = true;
    }

    private static double ScaleOf(string unit) =>
        unit.ToUpperInvariant() switch
        {
            "" or "HZ" or "S" or "DBM" or "DB" or "V" => 1,
            "KHZ" => 1e3,
            "MHZ" => 1e6,
            "GHZ" => 1e9,
            "MS" or "MV" => 1e-3,
            "US" => 1e-6,
            "NS" => 1e-9,
            _ => throw new ScpiException(ScpiError.DataType),
        };

    [GeneratedRegex(@"^(?<number>[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(?<unit>[A-Za-z]*)$")]
    private static partial Regex NumberThenUnit();
}
