namespace Hil.Drivers.Connections;

/// <summary>
/// A clock that moves only at a link's exchanges and when one of its timers ends. A driver that polls until some time
/// has passed then polls as often in a replay as it did in the recording. The timers themselves run in real time.
/// </summary>
internal sealed class LinkClock(TimeProvider real) : TimeProvider
{
    private readonly Lock _gate = new();
    private readonly long _start = real.GetTimestamp();
    private TimeSpan _now;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp()
    {
        lock (_gate)
        {
            return _now.Ticks;
        }
    }

    /// <summary>Moves on to the real time, in the whole microseconds that a transcript keeps.</summary>
    public TimeSpan CatchUp() => AdvanceTo(real.GetElapsedTime(_start));

    /// <summary>Takes a time from a transcript.</summary>
    public void Set(TimeSpan time)
    {
        lock (_gate)
        {
            _now = time;
        }
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var due = TimeSpan.FromTicks(GetTimestamp()) + dueTime;
        void Fire(object? given)
        {
            AdvanceTo(due);
            callback(given);
        }

        return real.CreateTimer(Fire, state, dueTime, period);
    }

    private TimeSpan AdvanceTo(TimeSpan time)
    {
        lock (_gate)
        {
            if (time > _now)
            {
                _now = TimeSpan.FromMicroseconds((long)Math.Ceiling(time.TotalMicroseconds));
            }

            return _now;
        }
    }
}
