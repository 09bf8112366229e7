using System.Globalization;
using Hil.Drivers.Connections;
using static System.FormattableString;

namespace Hil.Drivers.Scpi;

/// <summary>Finds the end of one SCPI reply, reading each block by its declared length.</summary>
internal sealed class ReplyReader(Wire wire, int limit)
{
    private readonly List<(int Start, Range Payload)> _blocks = [];
    private int _position;
    private int _units = 1;
    private byte _quote;
    private bool _atElement = true;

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

            var afterLastBlock =
                !wire.MarksEnd
                && _units >= queries
                && _blocks is [.., var last]
                && last.Payload.End.Value == wire.Buffered.Length;
            if (!afterLastBlock)
            {
                await wire.FillAsync(limit, cancellationToken).ConfigureAwait(false);
            }
            else if (
                linger == TimeSpan.Zero
                || !await wire.WithinAsync(linger, MoreAsync, cancellationToken).ConfigureAwait(false)
            )
            {
                wire.TerminatorMayFollow = true;
                break;
            }
        }

        var afterBlocks = _blocks is [.., var final] ? final.Payload.End.Value : 0;
        var reply = new ScpiReply(
            wire.Buffered[..(afterBlocks + wire.Buffered[afterBlocks.._position].TrimEnd("\r\n"u8).Length)].ToArray(),
            _blocks
        );
        wire.Consume(_position);
        return reply;
    }

    private async Task<bool> MoreAsync(CancellationToken cancellationToken)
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
            if (next == '#' && _atElement && _quote == 0 && !(wire.AtEnd && _position + 1 == bytes.Length))
            {
                if (!ScanBlock(bytes))
                {
                    return false;
                }

                _atElement = false;
                continue;
            }

            _position++;
            if (next == '\n' && !wire.MarksEnd)
            {
                return true;
            }

            // A doubled quote closes the string and opens it again.
            var closes = _quote != 0 && next == _quote;
            _quote =
                closes ? (byte)0
                : _quote == 0 && _atElement && next is (byte)'"' or (byte)'\'' ? next
                : _quote;
            _units += _quote == 0 && next == ';' ? 1 : 0;
            _atElement = closes || next is (byte)',' or (byte)';' || (_atElement && next == ' ');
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

        if (width == 0 ? !wire.AtEnd : rest.Length < width)
        {
            return false;
        }

        var length =
            width == 0 ? rest.Length - (rest is [.., (byte)'\n'] ? 1 : 0)
            : int.TryParse(rest[..width], NumberStyles.None, CultureInfo.InvariantCulture, out var declared) ? declared
            : throw new InvalidDataException("a block's length is not a number");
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
}
