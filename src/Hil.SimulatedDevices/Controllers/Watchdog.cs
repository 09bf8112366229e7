namespace Hil.SimulatedDevices.Controllers;

/// <summary>Trips once for each silence of the set length. While disarmed or tripped it has no timer running.</summary>
internal sealed class Watchdog(SimulatedDevice device, Action trip)
{
    private ITimer? _timer;
    private long _lastFed;

    /// <summary>Zero while disarmed.</summary>
    public TimeSpan Period { get; private set; }

    public void Arm(TimeSpan period)
    {
        _timer?.Dispose();
        Period = period;
        _timer = null;
        Feed();
    }

    public void Feed()
    {
        lock (device.Gate)
        {
            _lastFed = device.Clock.GetTimestamp();
            if (_timer is null && Period > TimeSpan.Zero)
            {
                _timer = device.Clock.CreateTimer(_ => OnTimer(), null, Period, Timeout.InfiniteTimeSpan);
            }
        }
    }

    // Feeding leaves the timer alone, so here it is set again for whatever is left of the period.
    private void OnTimer()
    {
        lock (device.Gate)
        {
            var left = Period - device.Clock.GetElapsedTime(_lastFed);
            if (left > TimeSpan.Zero)
            {
                _timer?.Change(left + TimeSpan.FromMilliseconds(1), Timeout.InfiniteTimeSpan);
            }
            else if (_timer is not null)
            {
                _timer.Dispose();
                _timer = null;
                trip();
            }
        }
    }
}
