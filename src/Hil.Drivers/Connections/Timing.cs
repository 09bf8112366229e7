namespace Hil.Drivers.Connections;

/// <summary>Waits and measurements of time, on a clock that a test can replace.</summary>
internal static class Timing
{
    /// <summary>A delay that is never short: timers drop fractions of a millisecond, and may fire early.</summary>
    public static async Task PauseAsync(TimeSpan time, TimeProvider clock, CancellationToken cancellationToken)
    {
        var start = clock.GetTimestamp();
        for (var left = time; left > TimeSpan.Zero; left = time - clock.GetElapsedTime(start))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), clock, cancellationToken)
                .ConfigureAwait(false);
        }
    }

    /// <summary>The quickest of several calls, which is the one least disturbed by other work.</summary>
    public static async Task<TimeSpan> LeastTimeAsync(Func<Task> call, int times, TimeProvider clock)
    {
        var durations = new List<TimeSpan>();
        while (durations.Count < times)
        {
            var start = clock.GetTimestamp();
            await call().ConfigureAwait(false);
            durations.Add(clock.GetElapsedTime(start));
        }

        return durations.Min();
    }
}
