using System.Buffers.Binary;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>
/// A client of ONC RPC (RFC 5531) over TCP, as far as VXI-11 needs it: arguments are 32-bit words, then at most one run
/// of bytes.
/// </summary>
internal sealed class RpcClient(Stream stream, uint program, uint version) : IAsyncDisposable
{
    // Some servers put a whole reply into one record, and the longest reply that is ever taken has 32 MiB.
    private const int MaxRecord = 33 << 20;
    private const uint LastFragment = 0x8000_0000;

    private const int WordSize = sizeof(uint);
    private const uint RpcVersion = 2;
    private const uint CallMessage = 0;
    private const uint ReplyMessage = 1;
    private const uint Accepted = 0;
    private const uint Success = 0;

    // The transaction ID of the last call, which its reply repeats.
    private uint _xid;

    /// <summary>The word at that index of a result.</summary>
    public static uint Word(ReadOnlyMemory<byte> result, int index)
    {
        if (result.Length < WordSize * (index + 1))
        {
            throw new InvalidDataException("an RPC reply is cut short");
        }

        return BinaryPrimitives.ReadUInt32BigEndian(result.Span[(WordSize * index)..]);
    }

    /// <summary>The bytes whose length stands at that index of a result.</summary>
    public static ReadOnlyMemory<byte> Opaque(ReadOnlyMemory<byte> result, int index)
    {
        var length = Word(result, index);
        var start = WordSize * (index + 1);
        if (length > result.Length - start)
        {
            throw new InvalidDataException("an RPC reply is cut short");
        }

        return result.Slice(start, (int)length);
    }

    /// <summary>Calls a procedure, and gives its result without the RPC header.</summary>
    public async Task<ReadOnlyMemory<byte>> CallAsync(
        uint procedure,
        uint[] arguments,
        ReadOnlyMemory<byte>? opaque,
        CancellationToken cancellationToken
    )
    {
        _xid++;
        await stream.WriteAsync(EncodeCall(procedure, arguments, opaque), cancellationToken).ConfigureAwait(false);

        // Replies to calls that were abandoned are passed over.
        ReadOnlyMemory<byte> reply;
        do
        {
            reply = await ReadRecordAsync(cancellationToken).ConfigureAwait(false);
        } while (Word(reply, 0) != _xid);

        return ResultOf(reply);
    }

    public ValueTask DisposeAsync() => stream.DisposeAsync();

    /// <summary>XDR fills every run of bytes up to whole words.</summary>
    private static int Padded(int length) => (length + 3) & ~3;

    /// <summary>
    /// A reply is its ID, its type, whether it was accepted, a verifier, a status, and then the result.
    /// </summary>
    private static ReadOnlyMemory<byte> ResultOf(ReadOnlyMemory<byte> reply)
    {
        const int VerifierLengthIndex = 4;
        if (Word(reply, 1) != ReplyMessage || Word(reply, 2) != Accepted)
        {
            throw new InvalidDataException("the RPC call was denied");
        }

        var verifierWords = Padded(Opaque(reply, VerifierLengthIndex).Length) / WordSize;
        var statusIndex = VerifierLengthIndex + 1 + verifierWords;
        var status = Word(reply, statusIndex);
        if (status != Success)
        {
            throw new InvalidDataException(Invariant($"the RPC call failed with status {status}"));
        }

        return reply[(WordSize * (statusIndex + 1))..];
    }

    /// <summary>One record of one fragment. Its first word is the record mark, which holds its length.</summary>
    private byte[] EncodeCall(uint procedure, uint[] arguments, ReadOnlyMemory<byte>? opaque)
    {
        // The credentials and the verifier are both AUTH_NONE, with no bytes.
        uint[] noAuthentication = [0, 0, 0, 0];
        uint[] header = [0, _xid, CallMessage, RpcVersion, program, version, procedure, .. noAuthentication];
        uint[] opaqueLength = opaque is { } bytes ? [(uint)bytes.Length] : [];
        uint[] words = [.. header, .. arguments, .. opaqueLength];
        var call = new byte[(WordSize * words.Length) + Padded(opaque?.Length ?? 0)];
        words[0] = LastFragment | (uint)(call.Length - WordSize);
        for (var i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(call.AsSpan(WordSize * i), words[i]);
        }

        opaque?.CopyTo(call.AsMemory(WordSize * words.Length));
        return call;
    }

    private async Task<byte[]> ReadRecordAsync(CancellationToken cancellationToken)
    {
        var record = Array.Empty<byte>();
        var mark = new byte[WordSize];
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
