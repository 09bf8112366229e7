using System.Globalization;
using Hil.Drivers.Connections;
using static System.FormattableString;

namespace Hil.Drivers.Scpi;

/// <summary>
/// Reads one SCPI reply from a wire. It finds the reply's end past quoted strings and IEEE 488.2 arbitrary blocks,
/// whose bytes may look like a terminator.
/// </summary>
/// <param name="limit">The most bytes that the reply may have.</param>
internal sealed class ReplyReader(Wire wire, int limit)
{
    private readonly List<(int Start, Range Payload)> _blocks = [];
    private int _position;

    // How many parts, which semicolons separate, have begun.
    private int _partCount = 1;

    // The quote that opened the string now being read, or 0 outside a string.
    private byte _quote;

    // A string or a block can begin only at the start of a value.
    private bool _isAtValueStart = true;

    /// <summary>Waits for the whole reply, and takes it off the wire.</summary>
    /// <param name="queries">
    /// How many parts the reply has. Only a block in the last one can end it without a terminator.
    /// </param>
    /// <param name="linger">How long to wait for more after such a block.</param>
    public async Task<ScpiReply> ReadAsync(int queries, TimeSpan linger, CancellationToken cancellationToken)
    {
        await SkipOldTerminatorAsync(cancellationToken).ConfigureAwait(false);
        while (!Scan())
        {
            if (wire.AtEnd)
            {
                throw new InvalidDataException("the reply ends inside a block");
            }

            if (!MayEndAfterBlock(queries))
            {
                await wire.FillAsync(limit, cancellationToken).ConfigureAwait(false);
                continue;
            }

            var hasMore =
                linger != TimeSpan.Zero
                && await wire.ReadWithinAsync(linger, FillOnceAsync, cancellationToken).ConfigureAwait(false);
            if (!hasMore)
            {
                wire.TerminatorMayFollow = true;
                break;
            }
        }

        var afterBlocks = _blocks is [.., var final] ? final.Payload.End.Value : 0;
        var textAfterBlocks = wire.Buffered[afterBlocks.._position].TrimEnd("\r\n"u8);
        var reply = new ScpiReply(wire.Buffered[..(afterBlocks + textAfterBlocks.Length)].ToArray(), _blocks);
        wire.Consume(_position);
        return reply;
    }

    /// <summary>Some instruments send no terminator after a block that is the last part of a reply.</summary>
    private bool MayEndAfterBlock(int queries) =>
        !wire.MarksEnd
        && _partCount >= queries
        && _blocks is [.., var last]
        && last.Payload.End.Value == wire.Buffered.Length;

    private async Task<bool> FillOnceAsync(CancellationToken cancellationToken)
    {
        await wire.FillAsync(limit, cancellationToken).ConfigureAwait(false);
        return true;
    }

    private async Task SkipOldTerminatorAsync(CancellationToken cancellationToken)
    {
        while (wire.TerminatorMayFollow)
        {
            if (wire.Buffered.IsEmpty)
            {
                await wire.FillAsync(limit, cancellationToken).ConfigureAwait(false);
            }

            var next = wire.Buffered[0];
            wire.Consume(next is (byte)'\r' or (byte)'\n' ? 1 : 0);
            wire.TerminatorMayFollow = next == '\r';
        }
    }

    /// <summary>Goes on through what has arrived; true once the reply is whole.</summary>
    private bool Scan()
    {
        var bytes = wire.Buffered;
        while (_position < bytes.Length)
        {
            var next = bytes[_position];
            var isLastByte = wire.AtEnd && _position + 1 == bytes.Length;
            if (next == '#' && _isAtValueStart && _quote == 0 && !isLastByte)
            {
                if (!ScanBlock(bytes))
                {
                    return false;
                }

                _isAtValueStart = false;
                continue;
            }

            _position++;
            if (next == '\n' && !wire.MarksEnd)
            {
                return true;
            }

            TrackPunctuation(next);
        }

        return wire.AtEnd && _position == bytes.Length;
    }

    /// <summary>Steps over the block or the mere '#' that stands here; false while its header is incomplete.</summary>
    private bool ScanBlock(ReadOnlySpan<byte> bytes)
    {
        if (bytes[_position..] is not [_, var form, .. var rest])
        {
            return false;
        }

        var start = _position;
        // The digit after '#' says how many digits the length has. 0 stands for an indefinite length.
        var width = form - '0';
        if (form == '(')
        {
            throw new InvalidDataException(
                Invariant($"a block claims a gigabyte or more, where at most {limit} bytes are allowed")
            );
        }

        if (width is < 0 or > 9)
        {
            _position++;
            return true;
        }

        if (width == 0 && !wire.MarksEnd)
        {
            throw new InvalidDataException(
                "a block of indefinite length cannot be framed on this link; use VXI-11 or HiSLIP"
            );
        }

        var isLengthKnown = width == 0 ? wire.AtEnd : rest.Length >= width;
        if (!isLengthKnown)
        {
            return false;
        }

        var length = width == 0 ? LengthToTerminator(rest) : DeclaredLength(rest[..width]);
        if (length > limit)
        {
            throw new InvalidDataException(
                Invariant($"a block claims {length} bytes, where at most {limit} are allowed")
            );
        }

        _position = start + 2 + width + length;
        _blocks.Add((start, (_position - length).._position));
        return true;
    }

    /// <summary>Follows the quotes and separators, one byte at a time.</summary>
    private void TrackPunctuation(byte next)
    {
        var isInString = _quote != 0;
        var closesString = isInString && next == _quote;
        var opensString = !isInString && _isAtValueStart && next is (byte)'"' or (byte)'\'';
        if (closesString)
        {
            _quote = 0;
        }
        else if (opensString)
        {
            _quote = next;
        }
        else if (!isInString && next == ';')
        {
            _partCount++;
        }

        // A doubled quote closes the string and opens it again.
        _isAtValueStart = closesString || next is (byte)',' or (byte)';' || (_isAtValueStart && next == ' ');
    }

    private static int LengthToTerminator(ReadOnlySpan<byte> rest) =>
        rest is [.., (byte)'\n'] ? rest.Length - 1 : rest.Length;

    private static int DeclaredLength(ReadOnlySpan<byte> digits)
    {
        if (!int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var length))
        {
            throw new InvalidDataException("a block's length is not a number");
        }

        return length;
    }
}
