using System.Diagnostics;

namespace Hil.SimulatedDevices;

/// <summary>Holds a thread to a schedule in real time. Oversleeping once is made up for later.</summary>
internal sealed class Pacer
{
    // In milliseconds, and chosen: a sleep aims to end this much early, and lasts no longer than this so that a
    // cancellation is noticed.
    private const double SleepMargin = 0.2;
    private const double LongestSleep = 20;

    private long _due = Stopwatch.GetTimestamp();

    private double MillisecondsLeft => Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), _due).TotalMilliseconds;

    /// <summary>Time in which there was nothing to do is not saved up.</summary>
    public void Restart() => _due = Stopwatch.GetTimestamp();

    /// <summary>Moves the schedule on by so many seconds, and waits until then.</summary>
    /// <param name="exactly">Also waits out the last millisecond, which the system's timers cannot.</param>
    public void Wait(double seconds, bool exactly, CancellationToken cancellationToken)
    {
        _due += (long)(seconds * Stopwatch.Frequency);
        for (var left = MillisecondsLeft; left > 0; left = MillisecondsLeft)
        {
            var canSleep = left >= 1 + SleepMargin;
            if (cancellationToken.IsCancellationRequested || (!canSleep && !exactly))
            {
                return;
            }

            if (canSleep)
            {
                Thread.Sleep((int)Math.Min(left - SleepMargin, LongestSleep));
            }
            else
            {
                Thread.Yield();
            }
        }
    }
}
