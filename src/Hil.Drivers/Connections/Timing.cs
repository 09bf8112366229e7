namespace Hil.Drivers.Connections;

internal static class Pause
{
    /// <summary>A delay that is never short: timers drop fractions of a millisecond, and may fire early.</summary>
    public static async Task AtLeastAsync(TimeSpan time, TimeProvider clock, CancellationToken cancellationToken)
    {
        var start = clock.GetTimestamp();
        for (var left = time; left > TimeSpan.Zero; left = time - clock.GetElapsedTime(start))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), clock, cancellationToken);
        }
    }
}
