using System.Globalization;
using System.Text;

namespace Hil.SimulatedDevices.Scpi;

/// <summary>
/// Walks through the commands of one message, completing each header from the branch of the one before.
/// </summary>
internal sealed class MessageParser(byte[] message, bool spacesSeparate)
{
    private string _branch = "";
    private int _position;

    private int Next => _position < message.Length ? message[_position] : -1;

    /// <summary>Puts the next command into the call; false at the end of the message.</summary>
    public bool Read(ScpiCall call)
    {
        Skip(c => c == ';' || IsSpace(c));
        if (Next < 0)
        {
            return false;
        }

        var header = Skip(c => c != ';' && !IsSpace(c));
        call.Header =
            header[0] == '*' ? header
            : header[0] == ':' ? header[1..]
            : _branch + header;
        _branch =
            header[0] != '*' ? call.Header[..(call.Header.LastIndexOf(':') + 1)]
            : spacesSeparate ? ""
            : _branch;
        call.Parameters.Clear();
        Skip(IsSpace);
        while (Next is not (';' or -1))
        {
            if (call.Parameters.Count > 0 && !spacesSeparate && message[_position++] != ',')
            {
                throw new ScpiException(ScpiError.Syntax);
            }

            Skip(IsSpace);
            call.Parameters.Add(ReadParameter());
            Skip(IsSpace);
        }

        call.End = _position;
        return true;
    }

    private static bool IsSpace(int c) => c is ' ' or '\t' or '\r';

    private ScpiParameter ReadParameter()
    {
        if (message.AsSpan(_position) is [(byte)'#', var form, .. var rest])
        {
            var width = form - '0';
            if (
                width is < 1 or > 9
                || rest.Length < width
                || !int.TryParse(rest[..width], NumberStyles.None, CultureInfo.InvariantCulture, out var length)
                || length > rest.Length - width
            )
            {
                throw new ScpiException(ScpiError.InvalidBlock);
            }

            _position += 2 + width + length;
            return new ScpiParameter("", message.AsMemory(_position - length, length));
        }

        var closer = -1;
        var text = Skip(c =>
            {
                closer =
                    closer >= 0 ? (c == closer ? -1 : closer)
                    : c is '"' or '\'' ? c
                    : c == '(' ? ')'
                    : -1;
                return closer >= 0 || !(c is ',' or ';' || (spacesSeparate && IsSpace(c)));
            })
            .TrimEnd(' ', '\t', '\r');
        if (text.Length <= 0 || closer >= 0)
        {
            throw new ScpiException(ScpiError.Syntax);
        }

        return new ScpiParameter(text);
    }

    private string Skip(Func<int, bool> takes)
    {
        var start = _position;
        while (Next >= 0 && takes(Next))
        {
            _position++;
        }

        return Encoding.Latin1.GetString(message, start, _position - start);
    }
}
