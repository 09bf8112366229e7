using System.Buffers.Binary;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// One call of ONC RPC over TCP (RFC 5531), as its server sees it. Integers are big-endian words of four bytes, and
/// opaque data is padded to whole words.
/// </summary>
internal sealed class RpcCall
{
    // The statuses of an accepted call.
    public const int Success = 0;
    public const int ProgramUnavailable = 1;
    public const int ProcedureUnavailable = 3;

    private const int WordBytes = 4;
    private const int MaxRecordBytes = 1 << 21;

    // The top bit of the mark before each fragment. The other bits are the fragment's length.
    private const int LastFragment = int.MinValue;

    private const int ReplyMessage = 1;
    private const int Accepted = 0;
    private const int NoAuthentication = 0;

    private readonly Stream _stream;
    private readonly byte[] _record;
    private readonly int _transactionId;
    private int _position;

    /// <summary>Waits for the next call, and reads it up to its arguments.</summary>
    public RpcCall(Stream stream)
    {
        _stream = stream;
        _record = ReadRecord(stream);
        _transactionId = ReadInt();
        SkipInts(2); // Message type and RPC version.
        Program = ReadInt();
        SkipInts(1); // Program version.
        Procedure = ReadInt();
        SkipAuthentication(); // Credential.
        SkipAuthentication(); // Verifier.
    }

    public int Program { get; }

    public int Procedure { get; }

    public int ReadInt() => BinaryPrimitives.ReadInt32BigEndian(ReadPadded(WordBytes));

    public void SkipInts(int count) => ReadPadded(count * WordBytes);

    /// <summary>A length, and so many bytes.</summary>
    public byte[] ReadOpaque() => ReadPadded(ReadInt());

    /// <param name="data">Follows the results, of which the last must then be its length.</param>
    public void Reply(int status, int[] results, byte[] data)
    {
        const int VerifierLength = 0;
        int[] words = [_transactionId, ReplyMessage, Accepted, NoAuthentication, VerifierLength, status, .. results];
        var length = (WordBytes * words.Length) + Padded(data.Length);
        var fragment = new byte[WordBytes + length];
        BinaryPrimitives.WriteInt32BigEndian(fragment, LastFragment | length);
        var rest = fragment.AsSpan(WordBytes);
        foreach (var word in words)
        {
            BinaryPrimitives.WriteInt32BigEndian(rest, word);
            rest = rest[WordBytes..];
        }

        data.CopyTo(rest);
        _stream.Write(fragment);
    }

    private static int Padded(int count) => (count + WordBytes - 1) / WordBytes * WordBytes;

    private static byte[] ReadRecord(Stream stream)
    {
        byte[] record = [];
        var markBytes = new byte[WordBytes];
        while (true)
        {
            stream.ReadExactly(markBytes);
            var mark = BinaryPrimitives.ReadInt32BigEndian(markBytes);
            var length = mark & ~LastFragment;
            if (length > MaxRecordBytes - record.Length)
            {
                throw new InvalidDataException("The record is too long.");
            }

            var fragment = new byte[length];
            stream.ReadExactly(fragment);
            record = [.. record, .. fragment];
            if ((mark & LastFragment) != 0)
            {
                return record;
            }
        }
    }

    /// <summary>A flavour and an opaque body.</summary>
    private void SkipAuthentication()
    {
        SkipInts(1);
        ReadOpaque();
    }

    private byte[] ReadPadded(int count)
    {
        if (count < 0 || count > _record.Length - _position)
        {
            throw new InvalidDataException("The call is cut short.");
        }

        var bytes = _record[_position..(_position + count)];
        _position += Padded(count);
        return bytes;
    }
}
