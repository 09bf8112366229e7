using System.Buffers.Binary;
using System.Text;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>One of the two TCP connections of a HiSLIP session, as a sequence of messages.</summary>
internal sealed class HiSlipChannel(Stream stream) : IAsyncDisposable
{
    public const int HeaderSize = 16;
    private const long MaxPayload = 1 << 28;
    private const int LongestErrorText = 200;

    private readonly byte[] _scratch = new byte[4096];

    public Stream Stream => stream;

    public async Task SendAsync(
        HiSlipType type,
        byte control,
        uint parameter,
        ReadOnlyMemory<byte> payload,
        CancellationToken cancellationToken
    )
    {
        var message = new byte[HeaderSize + payload.Length];
        message[0] = (byte)'H';
        message[1] = (byte)'S';
        message[2] = (byte)type;
        message[3] = control;
        BinaryPrimitives.WriteUInt32BigEndian(message.AsSpan(4), parameter);
        BinaryPrimitives.WriteInt64BigEndian(message.AsSpan(8), payload.Length);
        payload.CopyTo(message.AsMemory(HeaderSize));
        await stream.WriteAsync(message, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// The next header, with its payload still to be read. An error message from the server is thrown.
    /// </summary>
    public async Task<HiSlipHeader> ReadHeaderAsync(CancellationToken cancellationToken)
    {
        await stream.ReadExactlyAsync(_scratch.AsMemory(0, HeaderSize), cancellationToken).ConfigureAwait(false);
        var header = new HiSlipHeader(
            (HiSlipType)_scratch[2],
            _scratch[3],
            BinaryPrimitives.ReadUInt32BigEndian(_scratch.AsSpan(4)),
            BinaryPrimitives.ReadInt64BigEndian(_scratch.AsSpan(8))
        );
        if (_scratch is not [(byte)'H', (byte)'S', ..])
        {
            throw new InvalidDataException("the reply is not HiSLIP");
        }

        if (header.Length is < 0 or > MaxPayload)
        {
            throw new InvalidDataException(
                Invariant(
                    $"a HiSLIP message claims {(ulong)header.Length} bytes, where at most {MaxPayload} are allowed"
                )
            );
        }

        if (header.Type is HiSlipType.FatalError or HiSlipType.Error)
        {
            var text = _scratch.AsMemory(0, (int)Math.Min(header.Length, LongestErrorText));
            await stream.ReadExactlyAsync(text, cancellationToken).ConfigureAwait(false);
            throw new IOException(
                Invariant($"HiSLIP error {header.Control}: {UserText.Quote(Encoding.Latin1.GetString(text.Span))}")
            );
        }

        return header;
    }

    /// <summary>Skips to the next message of that type, and leaves its payload to be read.</summary>
    public async Task<HiSlipHeader> ExpectAsync(HiSlipType type, CancellationToken cancellationToken)
    {
        while (true)
        {
            var header = await ReadHeaderAsync(cancellationToken).ConfigureAwait(false);
            if (header.Type == type)
            {
                return header;
            }

            await SkipAsync(header.Length, cancellationToken).ConfigureAwait(false);
        }
    }

    public async Task SkipAsync(long count, CancellationToken cancellationToken)
    {
        for (; count > 0; count -= _scratch.Length)
        {
            await stream
                .ReadExactlyAsync(_scratch.AsMemory(0, (int)Math.Min(count, _scratch.Length)), cancellationToken)
                .ConfigureAwait(false);
        }
    }

    public ValueTask DisposeAsync() => stream.DisposeAsync();
}
