using System.Buffers.Binary;
using System.Text;

namespace Hil.Drivers.Transports;

/// <summary>
/// A client of HiSLIP 1.0 (IVI-6.1), the LAN protocol of newer instruments. It works in synchronised or overlapped
/// mode, as the server prefers.
/// </summary>
internal sealed class HiSlipTransport : ITransport
{
    /// <summary>Protocol version 1.0, and "ZZ" as the vendor's two letters.</summary>
    private const uint VersionAndVendor = 0x0100_5A5A;

    // Message IDs count up from the first in steps of two.
    private const uint FirstId = 0xFFFF_FF00;
    private const uint IdStep = 2;
    private const uint AnyId = 0xFFFF_FFFF;

    private const uint SessionIdMask = 0xFFFF;
    private const byte OverlappedBit = 1;
    private const int LargestMessage = 1 << 20;

    private readonly HiSlipChannel _data;
    private HiSlipChannel? _control;
    private int _largestPayload;
    private bool _overlapped;
    private bool _replyDelivered;
    private uint _nextId = FirstId;

    // What is left of the data message now being read, and whether it is the last of its reply.
    private (long Unread, bool End) _message;

    private HiSlipTransport(HiSlipChannel data) => _data = data;

    public bool MarksEnd => true;

    public static async Task<ITransport> OpenAsync(VisaResource resource, CancellationToken cancellationToken)
    {
        var stream = await TcpConnector
            .ConnectAsync(resource.Address, resource.Port, cancellationToken)
            .ConfigureAwait(false);
        var transport = new HiSlipTransport(new HiSlipChannel(stream));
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
            var type = message.IsEmpty ? HiSlipType.DataEnd : HiSlipType.Data;
            var control = _replyDelivered ? (byte)1 : (byte)0;
            await _data.SendAsync(type, control, _nextId, piece, cancellationToken).ConfigureAwait(false);
            _nextId += IdStep;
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
            if (IsPartOfReply(header))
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
        var device = Encoding.ASCII.GetBytes(resource.Device);
        await _data
            .SendAsync(HiSlipType.Initialize, 0, VersionAndVendor, device, cancellationToken)
            .ConfigureAwait(false);
        var response = await _data.ExpectAsync(HiSlipType.InitializeResponse, cancellationToken).ConfigureAwait(false);
        var session = response.Parameter & SessionIdMask;

        var stream = await TcpConnector
            .ConnectAsync(resource.Address, resource.Port, cancellationToken)
            .ConfigureAwait(false);
        _control = new HiSlipChannel(stream);
        await _control
            .SendAsync(HiSlipType.AsyncInitialize, 0, session, default, cancellationToken)
            .ConfigureAwait(false);
        await _control.ExpectAsync(HiSlipType.AsyncInitializeResponse, cancellationToken).ConfigureAwait(false);

        await AgreeOnMessageSizeAsync(_control, cancellationToken).ConfigureAwait(false);
        await ClearDeviceAsync(_control, cancellationToken).ConfigureAwait(false);
    }

    private async Task AgreeOnMessageSizeAsync(HiSlipChannel control, CancellationToken cancellationToken)
    {
        var size = new byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(size, LargestMessage);
        await control
            .SendAsync(HiSlipType.AsyncMaximumMessageSize, 0, 0, size, cancellationToken)
            .ConfigureAwait(false);
        await control.ExpectAsync(HiSlipType.AsyncMaximumMessageSizeResponse, cancellationToken).ConfigureAwait(false);
        await control.Stream.ReadExactlyAsync(size, cancellationToken).ConfigureAwait(false);
        var offered = BinaryPrimitives.ReadUInt64BigEndian(size);
        var agreed = (int)Math.Clamp(offered, HiSlipChannel.HeaderSize + 1, LargestMessage);
        _largestPayload = agreed - HiSlipChannel.HeaderSize;
    }

    /// <summary>A device clear drops whatever an earlier client left unread, and settles the mode.</summary>
    private async Task ClearDeviceAsync(HiSlipChannel control, CancellationToken cancellationToken)
    {
        await control.SendAsync(HiSlipType.AsyncDeviceClear, 0, 0, default, cancellationToken).ConfigureAwait(false);
        var preferred = await control
            .ExpectAsync(HiSlipType.AsyncDeviceClearAcknowledge, cancellationToken)
            .ConfigureAwait(false);
        var mode = (byte)(preferred.Control & OverlappedBit);
        await _data
            .SendAsync(HiSlipType.DeviceClearComplete, mode, 0, default, cancellationToken)
            .ConfigureAwait(false);
        var settled = await _data
            .ExpectAsync(HiSlipType.DeviceClearAcknowledge, cancellationToken)
            .ConfigureAwait(false);
        _overlapped = (settled.Control & OverlappedBit) != 0;
    }

    /// <summary>In synchronised mode, data that answers any but the last message is stale.</summary>
    private bool IsPartOfReply(HiSlipHeader header)
    {
        var isData = header.Type is HiSlipType.Data or HiSlipType.DataEnd;
        var answersLast = header.Parameter == _nextId - IdStep;
        var answersAny = header is { Type: HiSlipType.Data, Parameter: AnyId };
        return isData && (_overlapped || answersLast || answersAny);
    }
}
