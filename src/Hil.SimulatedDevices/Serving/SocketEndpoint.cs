using System.Net.Sockets;

namespace Hil.SimulatedDevices.Serving;

/// <summary>A loopback port with a thread for each connection.</summary>
internal sealed class SocketEndpoint : IEndpoint
{
    private const int MaxConnections = 64;
    private const int AcceptRetryMilliseconds = 10;

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly Dictionary<Socket, CancellationTokenSource> _connections = [];
    private readonly Action<NetworkStream, CancellationToken> _serve;
    private readonly bool _oneAtATime;
    private bool _plugged = true;
    private volatile bool _disposed;

    /// <param name="oneAtATime">A new connection closes the old one.</param>
    /// <param name="serve">Serves one connection until it ends.</param>
    public SocketEndpoint(int port, bool oneAtATime, Action<NetworkStream, CancellationToken> serve)
    {
        _serve = serve;
        _oneAtATime = oneAtATime;
        Port = LoopbackPort.Open(_listener, port);
        Worker.Start(Listen);
    }

    public int Port { get; }

    // The port stays bound while unplugged, so that nothing else can take its number.
    public void SetPlugged(bool plugged)
    {
        lock (_connections)
        {
            _plugged = plugged && !_disposed;
            if (!plugged)
            {
                CloseConnections();
            }
        }
    }

    public void Dispose()
    {
        _disposed = true;
        SetPlugged(false);
        _listener.Dispose();
    }

    private void CloseConnections()
    {
        foreach (var (socket, disconnected) in _connections)
        {
            disconnected.Cancel();
            socket.Dispose();
        }

        _connections.Clear();
    }

    private void Listen()
    {
        while (!_disposed)
        {
            try
            {
                Admit(_listener.Accept());
            }
            catch (SocketException)
            {
                // A client that gave up, or no descriptors left for now.
                Thread.Sleep(AcceptRetryMilliseconds);
            }
        }
    }

    private void Admit(Socket socket)
    {
        var disconnected = new CancellationTokenSource();
        lock (_connections)
        {
            if (_oneAtATime)
            {
                CloseConnections();
            }

            if (!_plugged || _connections.Count >= MaxConnections)
            {
                socket.Dispose();
                return;
            }

            _connections.Add(socket, disconnected);
        }

        Worker.Start(() => Serve(socket, disconnected));
    }

    private void Serve(Socket socket, CancellationTokenSource disconnected)
    {
        try
        {
            socket.NoDelay = true;
            _serve(new NetworkStream(socket), disconnected.Token);
        }
        finally
        {
            lock (_connections)
            {
                _connections.Remove(socket);
            }

            disconnected.Cancel();
            socket.Dispose();
        }
    }
}
