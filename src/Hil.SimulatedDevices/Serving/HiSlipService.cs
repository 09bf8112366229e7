using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text;

namespace Hil.SimulatedDevices.Serving;

/// <summary>A HiSLIP 1.0 server. It pairs the two connections that a client makes into one session.</summary>
internal sealed class HiSlipService(DeviceServer server)
{
    // The parameter of the first response holds the protocol's version above the session's id.
    private const uint Version = 0x0100_0000;
    private const uint SessionIdMask = 0xFFFF;

    // "ZZ".
    private const uint VendorId = 0x5A5A;

    // The control code of a fatal error.
    private const int InvalidInitialization = 3;

    private readonly ConcurrentDictionary<uint, HiSlipSession> _sessions = new();
    private uint _lastSessionId;

    public void Serve(NetworkStream connection, CancellationToken disconnected)
    {
        var stream = new HiSlipStream(connection, server.Options.LargestPiece);
        var first = stream.Read();
        if (first.Type == HiSlipMessageType.Initialize && IsOwnAddress(first.Payload))
        {
            ServeNewSession(stream, disconnected);
        }
        else if (first.Type == HiSlipMessageType.AsyncInitialize && _sessions.TryGetValue(first.Parameter, out var own))
        {
            stream.Send(HiSlipMessageType.AsyncInitializeResponse, parameter: VendorId);
            own.ServeControl(stream);
        }
        else
        {
            stream.Send(HiSlipMessageType.FatalError, InvalidInitialization, payload: "Invalid initialization"u8);
        }
    }

    private static bool IsOwnAddress(byte[] subAddress) =>
        Encoding.ASCII.GetString(subAddress).Equals("hislip0", StringComparison.OrdinalIgnoreCase);

    private void ServeNewSession(HiSlipStream stream, CancellationToken disconnected)
    {
        var id = Interlocked.Increment(ref _lastSessionId) & SessionIdMask;
        using var session = new HiSlipSession(server, stream, disconnected);
        try
        {
            _sessions[id] = session;
            stream.Send(HiSlipMessageType.InitializeResponse, session.PreferredMode, Version | id);
            session.ServeData();
        }
        finally
        {
            _sessions.TryRemove(id, out _);
        }
    }
}
