using System.Diagnostics;

namespace Hil.SimulatedDevices;

/// <summary>Holds a thread to a schedule in real time. Oversleeping once is made up for later.</summary>
internal sealed class Pacer
{
    private long _due = Stopwatch.GetTimestamp();

    /// <summary>Time in which there was nothing to do is not saved up.</summary>
    public void Restart() => _due = Stopwatch.GetTimestamp();

    /// <param name="exactly">Also waits out the last millisecond, which the system's timers cannot.</param>
    public void Spend(double seconds, bool exactly, CancellationToken cancellationToken)
    {
        _due += (long)(seconds * Stopwatch.Frequency);
        while (
            !cancellationToken.IsCancellationRequested
            && Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), _due).TotalMilliseconds is > 0 and var left
        )
        {
            if (left >= 1.2)
            {
                Thread.Sleep((int)Math.Min(left - 0.2, 20));
            }
            else if (!exactly)
            {
                return;
            }
            else
            {
                Thread.Yield();
            }
        }
    }
}
