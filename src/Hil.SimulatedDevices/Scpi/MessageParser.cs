using System.Globalization;
using System.Text;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>
/// Walks through the commands of one message, completing each header from the branch of the one before.
/// </summary>
internal sealed class MessageParser(byte[] message, bool spacesSeparate)
{
    private const int EndOfMessage = -1;

    private string _branch = "";
    private int _position;

    private int Next => _position < message.Length ? message[_position] : EndOfMessage;

    /// <summary>Puts the next command into the call; false at the end of the message.</summary>
    public bool Read(ScpiCall call)
    {
        ReadWhile(c => c == ';' || IsSpace(c));
        if (Next == EndOfMessage)
        {
            return false;
        }

        call.Header = ReadHeader();
        call.Parameters.Clear();
        ReadWhile(IsSpace);
        while (Next is not (';' or EndOfMessage))
        {
            var needsComma = call.Parameters.Count > 0 && !spacesSeparate;
            if (needsComma)
            {
                ScpiException.ThrowIf(Next != ',', ScpiError.Syntax);
                _position++;
            }

            ReadWhile(IsSpace);
            var isBlock = message.AsSpan(_position) is [(byte)'#', _, ..];
            call.Parameters.Add(isBlock ? ReadBlock() : ReadText());
            ReadWhile(IsSpace);
        }

        call.End = _position;
        return true;
    }

    private static bool IsSpace(int c) => c is ' ' or '\t' or '\r';

    /// <summary>The character that closes a string or a channel list that this one opens.</summary>
    private static int? CloserOf(int c) =>
        c switch
        {
            '"' or '\'' => c,
            '(' => ')',
            _ => null,
        };

    private string ReadHeader()
    {
        var written = ReadWhile(c => c != ';' && !IsSpace(c));
        var isCommonCommand = written[0] == '*';
        if (isCommonCommand)
        {
            // In SCPI proper it leaves the branch as it is.
            _branch = spacesSeparate ? "" : _branch;
            return written;
        }

        var header = written[0] == ':' ? written[1..] : _branch + written;
        _branch = header[..(header.LastIndexOf(':') + 1)];
        return header;
    }

    /// <summary>A block is '#', one digit for the width of the length, the length, and the payload.</summary>
    private ScpiParameter ReadBlock()
    {
        var width = message[_position + 1] - '0';
        var rest = message.AsSpan(_position + 2);
        ScpiException.ThrowIf(width is < 1 or > 9 || rest.Length < width, ScpiError.InvalidBlock);
        var hasLength = int.TryParse(rest[..width], NumberStyles.None, CultureInfo.InvariantCulture, out var length);
        ScpiException.ThrowIf(!hasLength || length > rest.Length - width, ScpiError.InvalidBlock);
        var start = _position + 2 + width;
        _position = start + length;
        return new ScpiParameter("", message.AsMemory(start, length));
    }

    private ScpiParameter ReadText()
    {
        int? awaitedCloser = null;
        bool IsInParameter(int c)
        {
            if (awaitedCloser is null)
            {
                awaitedCloser = CloserOf(c);
            }
            else if (c == awaitedCloser)
            {
                awaitedCloser = null;
            }

            var isSeparator = c is ',' or ';' || (spacesSeparate && IsSpace(c));
            return awaitedCloser is not null || !isSeparator;
        }

        var text = ReadWhile(IsInParameter).TrimEnd(' ', '\t', '\r');
        ScpiException.ThrowIf(text.Length == 0 || awaitedCloser is not null, ScpiError.Syntax);
        return new ScpiParameter(text);
    }

    private string ReadWhile(Func<int, bool> accepts)
    {
        var start = _position;
        while (Next != EndOfMessage && accepts(Next))
        {
            _position++;
        }

        return Encoding.Latin1.GetString(message, start, _position - start);
    }
}
