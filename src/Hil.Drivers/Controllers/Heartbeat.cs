namespace Hil.Drivers.Controllers;

/// <summary>
/// Calls an action at intervals from a thread of its own, so that a thread pool busy with a long fit cannot starve it.
/// </summary>
internal sealed class Heartbeat : IDisposable
{
    private readonly object _gate = new();
    private bool _stopped;

    public Heartbeat(TimeSpan interval, Action beat)
    {
        var thread = new Thread(() =>
        {
            while (Sleep(interval))
            {
                beat();
            }
        })
        {
            IsBackground = true,
            Name = "watchdog feed",
        };
        thread.Start();
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _stopped = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>
    /// False once it has been stopped. The board's watchdog runs on real time, whatever clock the caller has.
    /// </summary>
    private bool Sleep(TimeSpan interval)
    {
        lock (_gate)
        {
            return !_stopped && !Monitor.Wait(_gate, interval);
        }
    }
}
