using System.Net;
using System.Net.Sockets;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Serving;

/// <summary>A loopback UDP port. Replies go to whoever sent last.</summary>
internal sealed class DatagramEndpoint : IEndpoint
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly CancellationTokenSource _disconnected = new();
    private EndPoint? _sender;
    private volatile bool _plugged = true;

    public DatagramEndpoint(DeviceServer server)
    {
        try
        {
            _socket.Bind(new IPEndPoint(IPAddress.Loopback, server.Options.Port));
        }
        catch (SocketException e)
        {
            _socket.Dispose();
            throw new InputException(
                Invariant($"A simulated device cannot listen on port {server.Options.Port}: {e.Message.TrimEnd('.')}."),
                e
            );
        }

        Port = ((IPEndPoint)_socket.LocalEndPoint!).Port;
        Worker.Start(() => Listen(server));
    }

    public int Port { get; }

    public void SetPlugged(bool plugged) => _plugged = plugged;

    public void Dispose()
    {
        _disconnected.Cancel();
        _socket.Dispose();
    }

    private void Listen(DeviceServer server)
    {
        var buffer = new byte[1 << 16];
        Line? line = null;
        while (!_disconnected.IsCancellationRequested)
        {
            try
            {
                EndPoint sender = new IPEndPoint(IPAddress.Any, 0);
                var count = _socket.ReceiveFrom(buffer, ref sender);
                if (_plugged)
                {
                    _sender = sender;
                    line ??= new Line(server, (bytes, _) => _socket.SendTo(bytes, _sender), _disconnected.Token);
                    line.Receive(buffer[..count], end: false);
                }
            }
            catch (SocketException)
            {
                // Windows reports here that an earlier reply found nobody listening.
            }
        }
    }
}
