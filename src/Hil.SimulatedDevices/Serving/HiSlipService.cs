using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text;
using Hil.SimulatedDevices.Scpi;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// A HiSLIP 1.0 server. Each session has a synchronous connection for data and an asynchronous one for control.
/// </summary>
internal sealed class HiSlipService(DeviceServer server)
{
    private const int HeaderSize = 16;

    private readonly ConcurrentDictionary<uint, Session> _sessions = new();
    private uint _lastSession;

    private enum Kind : byte
    {
        Initialize = 0,
        FatalError = 2,
        Error = 3,
        AsyncLock = 4,
        Data = 6,
        DataEnd = 7,
        DeviceClearComplete = 8,
        AsyncRemoteLocalControl = 10,
        Trigger = 12,
        AsyncMaximumMessageSize = 15,
        AsyncInitialize = 17,
        AsyncDeviceClear = 19,
        AsyncStatusQuery = 21,
        AsyncDeviceClearAcknowledge = 23,
        AsyncLockInfo = 24,
    }

    public void Serve(NetworkStream stream, CancellationToken disconnected)
    {
        var (kind, _, parameter, payload) = Read(stream);
        if (
            kind == Kind.Initialize
            && Encoding.ASCII.GetString(payload).Equals("hislip0", StringComparison.OrdinalIgnoreCase)
        )
        {
            var id = Interlocked.Increment(ref _lastSession) & 0xFFFF;
            var session = new Session { Overlapped = server.Options.Overlapped };
            try
            {
                _sessions[id] = session;
                Send(stream, kind + 1, session.Overlapped ? 1 : 0, 0x0100_0000 | id);
                ServeData(stream, session, disconnected);
            }
            finally
            {
                _sessions.TryRemove(id, out _);
                session.Link?.Dispose();
            }
        }
        else if (kind == Kind.AsyncInitialize && _sessions.TryGetValue(parameter, out var session))
        {
            Send(stream, kind + 1, 0, 0x5A5A);
            ServeControl(stream, session);
        }

        Send(stream, Kind.FatalError, 3, 0, "Invalid initialization"u8);
    }

    private static void Send(
        Stream stream,
        Kind kind,
        int control,
        uint parameter,
        ReadOnlySpan<byte> payload = default
    )
    {
        byte[] message = [(byte)'H', (byte)'S', (byte)kind, (byte)control, .. new byte[12], .. payload];
        BinaryPrimitives.WriteUInt32BigEndian(message.AsSpan(4), parameter);
        BinaryPrimitives.WriteUInt32BigEndian(message.AsSpan(12), (uint)payload.Length);
        lock (stream)
        {
            stream.Write(message);
        }
    }

    private (Kind Kind, int Control, uint Parameter, byte[] Payload) Read(Stream stream)
    {
        var header = new byte[HeaderSize];
        stream.ReadExactly(header);
        var length = BinaryPrimitives.ReadUInt64BigEndian(header.AsSpan(8));
        if (
            !header.AsSpan().StartsWith("HS"u8)
            || length
                > (ulong)Math.Max(server.Options.LargestPiece, (Kind)header[2] is Kind.Data or Kind.DataEnd ? 0 : 256)
        )
        {
            Send(stream, Kind.FatalError, 1, 0, "Poorly formed header"u8);
            throw new InvalidDataException("Poorly formed header.");
        }

        var payload = new byte[length];
        stream.ReadExactly(payload);
        return ((Kind)header[2], header[3], BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(4)), payload);
    }

    private void ServeData(NetworkStream stream, Session session, CancellationToken disconnected)
    {
        void Reply(byte[] bytes, bool end, uint id)
        {
            session.ReplyUnread |= end;
            var pieces = bytes
                .Chunk(Math.Min(server.Options.LargestPiece, session.ClientTakes))
                .DefaultIfEmpty([])
                .ToArray();
            foreach (var piece in pieces)
            {
                Send(
                    stream,
                    end && piece == pieces[^1] ? Kind.DataEnd : Kind.Data,
                    0,
                    session.Overlapped ? session.OwnId += 2 : id,
                    piece
                );
            }
        }

        session.Link = new MessageLink(server, Reply, disconnected);
        while (true)
        {
            var (kind, control, id, payload) = Read(stream);
            if (kind == Kind.DeviceClearComplete)
            {
                session.Link.Abandon();
                session.Link = new MessageLink(server, Reply, disconnected);
                session.Overlapped = (control & 1) != 0;
                session.ReplyUnread = false;
                Send(stream, kind + 1, control & 1, 0);
            }
            else if (kind is Kind.Data or Kind.DataEnd or Kind.Trigger)
            {
                if (!session.Overlapped && session.ReplyUnread != (control == 1))
                {
                    (server.Device as ScpiDevice)?.Report(ScpiError.QueryInterrupted);
                }

                session.ReplyUnread = false;
                session.Link.Write(kind == Kind.Trigger ? "*TRG"u8.ToArray() : payload, kind != Kind.Data, id);
            }
            else
            {
                Send(stream, Kind.Error, 1, 0, "Unrecognized message type"u8);
            }
        }
    }

    private void ServeControl(NetworkStream stream, Session session)
    {
        while (true)
        {
            switch (Read(stream))
            {
                case (Kind.AsyncMaximumMessageSize, _, _, { Length: 8 } size):
                    session.ClientTakes =
                        (int)Math.Clamp(BinaryPrimitives.ReadUInt64BigEndian(size), HeaderSize + 1, int.MaxValue)
                        - HeaderSize;
                    BinaryPrimitives.WriteInt64BigEndian(size, server.Options.LargestPiece + HeaderSize);
                    Send(stream, Kind.AsyncMaximumMessageSize + 1, 0, 0, size);
                    break;
                case (Kind.AsyncDeviceClear, _, _, _):
                    session.Link?.Abandon();
                    Send(stream, Kind.AsyncDeviceClearAcknowledge, server.Options.Overlapped ? 1 : 0, 0);
                    break;
                case (Kind.AsyncStatusQuery, var delivered, _, _):
                    session.ReplyUnread &= delivered == 0;
                    Send(
                        stream,
                        Kind.AsyncStatusQuery + 1,
                        ((server.Device as ScpiDevice)?.Status.StatusByte ?? 0) | (session.ReplyUnread ? 16 : 0),
                        0
                    );
                    break;
                case ((Kind.AsyncLock or Kind.AsyncRemoteLocalControl or Kind.AsyncLockInfo) and var kind, _, _, _):
                    Send(stream, kind + 1, kind == Kind.AsyncLock ? 1 : 0, 0);
                    break;
                default:
                    Send(stream, Kind.Error, 1, 0, "Unrecognized message type"u8);
                    break;
            }
        }
    }

    private sealed class Session
    {
        public MessageLink? Link { get; set; }

        public bool Overlapped { get; set; }

        public bool ReplyUnread { get; set; }

        public int ClientTakes { get; set; } = int.MaxValue;

        public uint OwnId { get; set; } = 0xFFFF_FEFE;
    }
}
