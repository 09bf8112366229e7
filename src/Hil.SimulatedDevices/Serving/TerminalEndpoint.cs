namespace Hil.SimulatedDevices.Serving;

/// <summary>A pseudo-terminal behind a link whose name stays the same, as a board's does under /dev/serial/by-id.</summary>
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

    public string Path { get; } = System.IO.Path.Combine(System.IO.Path.GetTempPath(), "hil-tty-" + Guid.NewGuid().ToString("N")[..12]);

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

    private Action Open()
    {
        var (terminal, gone) = (new PseudoTerminal(), new CancellationTokenSource());
        var line = new Line(_server, (bytes, _) => terminal.Write(bytes), gone.Token);
        File.CreateSymbolicLink(Path, terminal.Path);
        Worker.Start(() =>
        {
            using (terminal)
            {
                var buffer = new byte[1 << 14];
                for (int count; (count = terminal.Read(buffer)) > 0;)
                {
                    line.Receive(buffer[..count], end: false);
                }
            }
        });
        return () =>
        {
            File.Delete(Path);
            gone.Cancel();
            terminal.Stop();
        };
    }
}
