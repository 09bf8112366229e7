namespace Hil.SimulatedDevices.Serving;

/// <summary>A serial port that keeps its name when it is unplugged and plugged in again.</summary>
internal sealed class TerminalEndpoint : IEndpoint
{
    private readonly DeviceServer _server;
    private readonly Lock _gate = new();
    private Action? _unplug;
    private bool _disposed;

    public TerminalEndpoint(DeviceServer server)
    {
        _server = server;
        SetPlugged(true);
    }

    public TerminalName Name { get; } = new();

    public void SetPlugged(bool plugged)
    {
        lock (_gate)
        {
            if (!plugged)
            {
                _unplug?.Invoke();
                _unplug = null;
            }
            else if (!_disposed)
            {
                _unplug ??= Open();
            }
        }
    }

    public void Dispose()
    {
        _disposed = true;
        SetPlugged(false);
    }

    /// <summary>Opens and serves a new terminal, and returns the action that unplugs it.</summary>
    private Action Open()
    {
        var terminal = new PseudoTerminal();
        var disconnected = new CancellationTokenSource();
        var link = new SimulatedLink(_server, (bytes, _) => terminal.Write(bytes), disconnected.Token);
        Name.PointAt(terminal.Path);
        Worker.Start(() =>
        {
            using (terminal)
            {
                link.ReceiveAll(terminal.Read);
            }
        });
        return () =>
        {
            Name.Remove();
            disconnected.Cancel();
            terminal.Stop();
        };
    }
}
