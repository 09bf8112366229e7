using System.Net;
using System.Net.Sockets;

namespace Hil.SimulatedDevices.Serving;

/// <summary>A loopback UDP port. Replies go to whoever sent last.</summary>
internal sealed class DatagramEndpoint : IEndpoint
{
    private const int MaxDatagramBytes = 1 << 16;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly CancellationTokenSource _disconnected = new();
    private EndPoint? _sender;
    private volatile bool _plugged = true;

    public DatagramEndpoint(DeviceServer server)
    {
        Port = LoopbackPort.Open(_socket, server.Options.Port);
        Worker.Start(() => Listen(server));
    }

    public int Port { get; }

    public void SetPlugged(bool plugged) => _plugged = plugged;

    public void Dispose()
    {
        _disconnected.Cancel();
        _socket.Dispose();
    }

    private void SendToLastSender(byte[] bytes, bool end) => _socket.SendTo(bytes, _sender!);

    private void Listen(DeviceServer server)
    {
        var buffer = new byte[MaxDatagramBytes];
        SimulatedLink? link = null;
        while (!_disconnected.IsCancellationRequested)
        {
            try
            {
                EndPoint sender = new IPEndPoint(IPAddress.Any, 0);
                var count = _socket.ReceiveFrom(buffer, ref sender);
                if (_plugged)
                {
                    _sender = sender;
                    link ??= new SimulatedLink(server, SendToLastSender, _disconnected.Token);
                    link.Receive(buffer[..count], end: false);
                }
            }
            catch (SocketException)
            {
                // Windows reports here that an earlier reply found nobody listening.
            }
        }
    }
}
