using System.Buffers.Binary;
using System.Text;

namespace Hil.Drivers.Transports;

/// <summary>HiSLIP 1.0, in whichever of its two modes the server settles on.</summary>
internal sealed class HiSlipTransport : ITransport
{
    private const uint VersionAndVendor = 0x0100_5A5A,
        FirstId = 0xFFFF_FF00,
        AnyId = 0xFFFF_FFFF;
    private const int LargestMessage = 1 << 20;

    private readonly HiSlipChannel _data;
    private HiSlipChannel? _control;
    private int _largestPayload;
    private bool _overlapped;
    private bool _replyDelivered;
    private uint _nextId = FirstId;
    private (long Unread, bool End) _message;

    private HiSlipTransport(HiSlipChannel data) => _data = data;

    public bool MarksEnd => true;

    public static async Task<ITransport> OpenAsync(VisaResource resource, CancellationToken cancellationToken)
    {
        var transport = new HiSlipTransport(
            new HiSlipChannel(
                await Tcp.ConnectAsync(resource.Address, resource.Port, cancellationToken).ConfigureAwait(false)
            )
        );
        try
        {
            await transport.InitialiseAsync(resource, cancellationToken).ConfigureAwait(false);
            return transport;
        }
        catch
        {
            await transport.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public async Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        while (!message.IsEmpty)
        {
            var piece = message[..Math.Min(message.Length, _largestPayload)];
            message = message[piece.Length..];
            await _data
                .SendAsync(
                    message.IsEmpty ? HiSlipType.DataEnd : HiSlipType.Data,
                    _replyDelivered ? (byte)1 : (byte)0,
                    _nextId,
                    piece,
                    cancellationToken
                )
                .ConfigureAwait(false);
            _nextId = _nextId + 2;
            _replyDelivered = false;
        }
    }

    public async Task<(int Count, bool End)> ReadAsync(
        Memory<byte> buffer,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        while (_message is (0, false))
        {
            var header = await _data.ReadHeaderAsync(cancellationToken).ConfigureAwait(false);
            var current =
                _overlapped || header.Parameter == _nextId - 2 || header is { Type: HiSlipType.Data, Parameter: AnyId };
            if (header.Type is HiSlipType.Data or HiSlipType.DataEnd && current)
            {
                _message = (header.Length, header.Type == HiSlipType.DataEnd);
            }
            else
            {
                await _data.SkipAsync(header.Length, cancellationToken).ConfigureAwait(false);
            }
        }

        var count = (int)Math.Min(buffer.Length, _message.Unread);
        await _data.Stream.ReadExactlyAsync(buffer[..count], cancellationToken).ConfigureAwait(false);
        _message.Unread -= count;
        if (_message is not (0, true))
        {
            return (count, false);
        }

        _message = default;
        _replyDelivered = true;
        return (count, true);
    }

    public async ValueTask DisposeAsync()
    {
        await _data.DisposeAsync().ConfigureAwait(false);
        if (_control is not null)
        {
            await _control.DisposeAsync().ConfigureAwait(false);
        }
    }

    private async Task InitialiseAsync(VisaResource resource, CancellationToken cancellationToken)
    {
        await _data
            .SendAsync(
                HiSlipType.Initialize,
                0,
                VersionAndVendor,
                Encoding.ASCII.GetBytes(resource.Device),
                cancellationToken
            )
            .ConfigureAwait(false);
        var session =
            (await _data.ExpectAsync(HiSlipType.InitializeResponse, cancellationToken).ConfigureAwait(false)).Parameter
            & 0xFFFF;
        _control = new HiSlipChannel(
            await Tcp.ConnectAsync(resource.Address, resource.Port, cancellationToken).ConfigureAwait(false)
        );
        await _control
            .SendAsync(HiSlipType.AsyncInitialize, 0, session, default, cancellationToken)
            .ConfigureAwait(false);
        await _control.ExpectAsync(HiSlipType.AsyncInitializeResponse, cancellationToken).ConfigureAwait(false);

        var size = new byte[8];
        BinaryPrimitives.WriteUInt64BigEndian(size, LargestMessage);
        await _control
            .SendAsync(HiSlipType.AsyncMaximumMessageSize, 0, 0, size, cancellationToken)
            .ConfigureAwait(false);
        await _control.ExpectAsync(HiSlipType.AsyncMaximumMessageSizeResponse, cancellationToken).ConfigureAwait(false);
        await _control.Stream.ReadExactlyAsync(size, cancellationToken).ConfigureAwait(false);
        _largestPayload =
            (int)Math.Clamp(BinaryPrimitives.ReadUInt64BigEndian(size), HiSlipChannel.HeaderSize + 1, LargestMessage)
            - HiSlipChannel.HeaderSize;

        // A device clear drops whatever an earlier client left unread, and settles the mode.
        await _control.SendAsync(HiSlipType.AsyncDeviceClear, 0, 0, default, cancellationToken).ConfigureAwait(false);
        var preferred = await _control
            .ExpectAsync(HiSlipType.AsyncDeviceClearAcknowledge, cancellationToken)
            .ConfigureAwait(false);
        await _data
            .SendAsync(HiSlipType.DeviceClearComplete, (byte)(preferred.Control & 1), 0, default, cancellationToken)
            .ConfigureAwait(false);
        _overlapped =
            (
                (
                    await _data.ExpectAsync(HiSlipType.DeviceClearAcknowledge, cancellationToken).ConfigureAwait(false)
                ).Control & 1
            ) != 0;
    }
}
