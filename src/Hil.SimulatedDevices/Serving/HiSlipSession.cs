using System.Buffers.Binary;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// One HiSLIP client, with a synchronous connection for data and an asynchronous one for control. Each is served on
/// its own thread, until it ends with an exception.
/// </summary>
internal sealed class HiSlipSession(DeviceServer server, HiSlipStream data, CancellationToken disconnected)
    : IDisposable
{
    // Control codes, each for its own types of message.
    private const int OverlappedMode = 1;
    private const int ReplyDelivered = 1;
    private const int LockGranted = 1;
    private const int UnrecognizedType = 1;

    private const uint FirstMessageId = 0xFFFF_FF00;
    private const uint MessageIdStep = 2;

    private QueuedLink? _link;
    private bool _isOverlapped = server.Options.Overlapped;
    private bool _hasUnreadReply;
    private int _maxClientPayload = int.MaxValue;
    private uint _nextReplyId = FirstMessageId;

    /// <summary>The control code with which the server proposes overlapped or synchronised mode.</summary>
    public int PreferredMode => server.Options.Overlapped ? OverlappedMode : 0;

    public void ServeData()
    {
        _link = new QueuedLink(server, SendReply, disconnected);
        while (true)
        {
            var message = data.Read();
            switch (message.Type)
            {
                case HiSlipMessageType.DeviceClearComplete:
                    CompleteDeviceClear(message.Control & OverlappedMode);
                    break;
                case HiSlipMessageType.Data or HiSlipMessageType.DataEnd or HiSlipMessageType.Trigger:
                    PassToDevice(message);
                    break;
                default:
                    Refuse(data);
                    break;
            }
        }
    }

    public void ServeControl(HiSlipStream control)
    {
        while (true)
        {
            var message = control.Read();
            switch (message.Type)
            {
                case HiSlipMessageType.AsyncMaximumMessageSize when message.Payload.Length == sizeof(ulong):
                    ExchangeMaximumSizes(control, BinaryPrimitives.ReadUInt64BigEndian(message.Payload));
                    break;
                case HiSlipMessageType.AsyncDeviceClear:
                    _link?.Abandon();
                    control.Send(HiSlipMessageType.AsyncDeviceClearAcknowledge, PreferredMode);
                    break;
                case HiSlipMessageType.AsyncStatusQuery:
                    _hasUnreadReply &= message.Control == 0;
                    control.Send(HiSlipMessageType.AsyncStatusResponse, server.StatusByte(_hasUnreadReply));
                    break;
                case HiSlipMessageType.AsyncLock:
                    control.Send(HiSlipMessageType.AsyncLockResponse, LockGranted);
                    break;
                case HiSlipMessageType.AsyncLockInfo:
                    control.Send(HiSlipMessageType.AsyncLockInfoResponse);
                    break;
                case HiSlipMessageType.AsyncRemoteLocalControl:
                    control.Send(HiSlipMessageType.AsyncRemoteLocalResponse);
                    break;
                default:
                    Refuse(control);
                    break;
            }
        }
    }

    public void Dispose() => _link?.Dispose();

    private static void Refuse(HiSlipStream stream) =>
        stream.Send(HiSlipMessageType.Error, UnrecognizedType, payload: "Unrecognized message type"u8);

    private void ExchangeMaximumSizes(HiSlipStream control, ulong clientSize)
    {
        var usableSize = (int)Math.Clamp(clientSize, HiSlipStream.HeaderSize + 1, int.MaxValue);
        _maxClientPayload = usableSize - HiSlipStream.HeaderSize;
        var serverSize = new byte[sizeof(ulong)];
        BinaryPrimitives.WriteInt64BigEndian(serverSize, server.Options.LargestPiece + HiSlipStream.HeaderSize);
        control.Send(HiSlipMessageType.AsyncMaximumMessageSizeResponse, payload: serverSize);
    }

    private void CompleteDeviceClear(int mode)
    {
        _link!.Abandon();
        _link = new QueuedLink(server, SendReply, disconnected);
        _isOverlapped = mode == OverlappedMode;
        _hasUnreadReply = false;
        data.Send(HiSlipMessageType.DeviceClearAcknowledge, mode);
    }

    private void PassToDevice(HiSlipMessage message)
    {
        // In synchronised mode, each message says whether the client has read a reply since the last one.
        var saysReplyWasRead = message.Control == ReplyDelivered;
        if (!_isOverlapped && _hasUnreadReply != saysReplyWasRead)
        {
            (server.Device as ScpiDevice)?.Report(ScpiError.QueryInterrupted);
        }

        _hasUnreadReply = false;
        var bytes = message.Type == HiSlipMessageType.Trigger ? "*TRG"u8.ToArray() : message.Payload;
        _link!.Write(bytes, end: message.Type != HiSlipMessageType.Data, id: message.Parameter);
    }

    private void SendReply(byte[] bytes, bool end, uint requestId)
    {
        _hasUnreadReply |= end;
        var pieceBytes = Math.Min(server.Options.LargestPiece, _maxClientPayload);
        var pieces = bytes.Chunk(pieceBytes).DefaultIfEmpty([]).ToArray();
        foreach (var piece in pieces)
        {
            var endsReply = end && piece == pieces[^1];
            var type = endsReply ? HiSlipMessageType.DataEnd : HiSlipMessageType.Data;
            var id = _isOverlapped ? TakeReplyId() : requestId;
            data.Send(type, parameter: id, payload: piece);
        }
    }

    private uint TakeReplyId()
    {
        var id = _nextReplyId;
        _nextReplyId += MessageIdStep;
        return id;
    }
}
