using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>Text, or the payload of a block.</summary>
internal readonly record struct ScpiParameter(string Text, ReadOnlyMemory<byte>? Block = null);

/// <summary>A message being executed: the parameters of its present command, and the reply so far.</summary>
internal sealed partial class ScpiCall(byte[] message, bool takesUnits, CancellationToken gone)
{
    private readonly List<byte> _reply = [];

    public CancellationToken Gone => gone;

    public string Header { get; set; } = "";

    public List<ScpiParameter> Parameters { get; } = [];

    /// <summary>Where the present command ends in the message.</summary>
    public int End { get; set; }

    public ReadOnlySpan<byte> Received => message.AsSpan(0, End);

    public int FirstError { get; set; }

    public bool HasReply { get; private set; }

    public bool EndsWithBlock { get; private set; }

    public char Separator { get; init; } = ';';

    public ReadOnlySpan<byte> Replied => CollectionsMarshal.AsSpan(_reply);

    /// <summary>The number at the end of one of the header's keywords; 1 where there is none.</summary>
    public int Suffix(int keyword)
    {
        var word = Header.TrimEnd('?').Split(':')[keyword];
        var digits = word[word.TrimEnd("0123456789".ToCharArray()).Length..];
        if (digits.Length > 4)
        {
            throw new ScpiException(ScpiError.SuffixOutOfRange);
        }

        return digits.Length == 0 ? 1 : int.Parse(digits, CultureInfo.InvariantCulture);
    }

    /// <summary>Refuses any other number of parameters.</summary>
    public ScpiCall Expect(int least, int? most = null)
    {
        if (Parameters.Count < least)
        {
            throw new ScpiException(ScpiError.MissingParameter);
        }

        if (Parameters.Count > (most ?? least))
        {
            throw new ScpiException(ScpiError.ParameterNotAllowed);
        }

        return this;
    }

    public string Text(int index)
    {
        if (Parameters[index].Block is not null)
        {
            throw new ScpiException(ScpiError.DataType);
        }

        return Parameters[index].Text;
    }

    public ReadOnlyMemory<byte> Block(int index) =>
        Parameters[index].Block ?? throw new ScpiException(ScpiError.DataType);

    public string Quoted(int index)
    {
        if (Text(index) is not [('"' or '\'') and var open, .. var inner, var close] || open != close)
        {
            throw new ScpiException(ScpiError.DataType);
        }

        return inner;
    }

    public double Number(int index, double min, double max)
    {
        var text = Text(index);
        if (takesUnits && (CommandTable.IsForm(text, "MINimum") || CommandTable.IsForm(text, "MAXimum")))
        {
            return CommandTable.IsForm(text, "MINimum") ? min : max;
        }

        var match = NumberThenUnit().Match(text);
        var scale = match.Groups[2].Value.ToUpperInvariant() switch
        {
            "" when match.Success => 1,
            "HZ" or "S" or "DBM" or "DB" or "V" when takesUnits => 1,
            "KHZ" when takesUnits => 1e3,
            "MHZ" when takesUnits => 1e6,
            "GHZ" when takesUnits => 1e9,
            "MS" or "MV" when takesUnits => 1e-3,
            "US" when takesUnits => 1e-6,
            "NS" when takesUnits => 1e-9,
            _ => throw new ScpiException(ScpiError.DataType),
        };
        var value = double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) * scale;
        if (value >= min && value <= max)
        {
            return value;
        }

        throw new ScpiException(ScpiError.OutOfRange);
    }

    public long Integer(int index, long min, long max) =>
        (long)Math.Round(Number(index, min, max), MidpointRounding.AwayFromZero);

    public bool Flag(int index) => Choice(index, "ON", "1", "TRUE", "OFF", "0", "FALSE") is "ON" or "1" or "TRUE";

    /// <summary>The short form of the keyword given.</summary>
    public string Choice(int index, params string[] keywords) => Match(Text(index), keywords);

    public static string Match(string word, params string[] keywords) =>
        CommandTable.ShortForm(
            Array.Find(keywords, keyword => CommandTable.IsForm(word, keyword))
                ?? throw new ScpiException(ScpiError.IllegalValue)
        );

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

    [GeneratedRegex(@"^([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*([A-Za-z]*)$")]
    private static partial Regex NumberThenUnit();
}
