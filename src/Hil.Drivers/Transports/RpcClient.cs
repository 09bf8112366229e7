using System.Buffers.Binary;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>
/// ONC RPC over TCP, as far as VXI-11 needs it: arguments are 32-bit words, then at most one run of bytes.
/// </summary>
internal sealed class RpcClient(Stream stream, uint program, uint version) : IAsyncDisposable
{
    // Some servers put a whole reply into one record, and the longest reply that is ever taken has 32 MiB.
    private const int MaxRecord = 33 << 20;
    private const uint LastFragment = 0x8000_0000;

    private uint _xid;

    /// <summary>The word at that index of a result.</summary>
    public static uint Word(ReadOnlyMemory<byte> result, int index)
    {
        if (result.Length < 4 * (index + 1))
        {
            throw new InvalidDataException("an RPC reply is cut short");
        }

        return BinaryPrimitives.ReadUInt32BigEndian(result.Span[(4 * index)..]);
    }

    /// <summary>The bytes whose length stands at that index of a result.</summary>
    public static ReadOnlyMemory<byte> Opaque(ReadOnlyMemory<byte> result, int index)
    {
        if (Word(result, index) is var length && length <= result.Length - (4 * (index + 1)))
        {
            return result.Slice(4 * (index + 1), (int)length);
        }

        throw new InvalidDataException("an RPC reply is cut short");
    }

    public async Task<ReadOnlyMemory<byte>> CallAsync(
        uint procedure,
        uint[] arguments,
        ReadOnlyMemory<byte>? opaque,
        CancellationToken cancellationToken
    )
    {
        uint[] length = opaque is { } bytes ? [(uint)bytes.Length] : [];
        uint[] words = [0, ++_xid, 0, 2, program, version, procedure, 0, 0, 0, 0, .. arguments, .. length];
        var call = new byte[(4 * words.Length) + Padded(opaque?.Length ?? 0)];
        words[0] = LastFragment | (uint)(call.Length - 4);
        for (var i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(call.AsSpan(4 * i), words[i]);
        }

        opaque?.CopyTo(call.AsMemory(4 * words.Length));
        await stream.WriteAsync(call, cancellationToken).ConfigureAwait(false);

        ReadOnlyMemory<byte> reply;
        do
        {
            reply = await ReadRecordAsync(cancellationToken).ConfigureAwait(false);
        } while (Word(reply, 0) != _xid);

        if (Word(reply, 1) != 1 || Word(reply, 2) != 0)
        {
            throw new InvalidDataException("the RPC call was denied");
        }

        var status = 5 + (Padded(Opaque(reply, 4).Length) / 4);
        if (Word(reply, status) != 0)
        {
            throw new InvalidDataException(Invariant($"the RPC call failed with status {Word(reply, status)}"));
        }

        return reply[(4 * (status + 1))..];
    }

    public ValueTask DisposeAsync() => stream.DisposeAsync();

    private static int Padded(int length) => (length + 3) & ~3;

    private async Task<byte[]> ReadRecordAsync(CancellationToken cancellationToken)
    {
        var record = Array.Empty<byte>();
        var mark = new byte[4];
        do
        {
            await stream.ReadExactlyAsync(mark, cancellationToken).ConfigureAwait(false);
            var start = record.Length;
            var length = Word(mark, 0) & ~LastFragment;
            if (start + length > MaxRecord)
            {
                throw new InvalidDataException(
                    Invariant($"an RPC record claims {start + length} bytes, where at most {MaxRecord} are allowed")
                );
            }

            Array.Resize(ref record, start + (int)length);
            await stream.ReadExactlyAsync(record.AsMemory(start), cancellationToken).ConfigureAwait(false);
        } while (Word(mark, 0) < LastFragment);

        return record;
    }
}
