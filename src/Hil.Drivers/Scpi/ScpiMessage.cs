using System.Globalization;
using System.Text;

namespace Hil.Drivers.Scpi;

/// <summary>
/// A message to a device, divided into commands as the device will divide it: outside strings and blocks.
/// </summary>
internal sealed class ScpiMessage
{
    // One character for each byte that is sent, since a block's length counts bytes.
    private readonly string _bytes;

    public ScpiMessage(string message)
    {
        _bytes = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(message));
        for (var start = 0; start < _bytes.Length;)
        {
            var end = EndOfCommand(start);
            var words = _bytes[start..end].Split((char[]?)null, 2, StringSplitOptions.RemoveEmptyEntries);
            Headers.AddRange(words.Take(1));

            start = end + 1;
        }
    }

    /// <summary>The headers of its commands and queries.</summary>
    public List<string> Headers { get; } = [];

    /// <summary>The headers of its queries.</summary>
    public List<string> Queries => Headers.FindAll(header => header.EndsWith('?'));

    /// <summary>The lengths of a block that the message ends too early for; null if there is none.</summary>
    public (int Declared, int Present)? ShortBlock { get; private set; }

    private int EndOfCommand(int start)
    {
        var position = start;
        while (position < _bytes.Length && _bytes[position] != ';')
        {
            position = _bytes[position] switch
            {
                '"' or '\'' => AfterString(position),
                '#' when position > start && _bytes[position - 1] is ' ' or '\t' or ',' => AfterBlock(position),
                _ => position + 1,
            };
        }

        return position;
    }

    // A doubled quote closes the string and opens it again.
    private int AfterString(int start)
    {
        var closing = _bytes.IndexOf(_bytes[start], start + 1);
        return closing < 0 ? _bytes.Length : closing + 1;
    }

    /// <summary>Passes over only the '#' where it begins no block, as in the number <c>#HFF</c>.</summary>
    private int AfterBlock(int start)
    {
        if (_bytes.AsSpan(start) is not [_, >= '0' and <= '9' and var form, .. var rest])
        {
            return start + 1;
        }

        // A block of indefinite length takes the rest of the message.
        var digits = form - '0';
        if (digits == 0)
        {
            return _bytes.Length;
        }

        if (
            rest.Length < digits
            || !int.TryParse(rest[..digits], NumberStyles.None, CultureInfo.InvariantCulture, out var declared)
        )
        {
            return start + 1;
        }

        var present = rest.Length - digits;
        if (declared > present)
        {
            ShortBlock = (declared, present);
            return _bytes.Length;
        }

        return _bytes.Length - present + declared;
    }
}
