using static System.FormattableString;

namespace Hil.Host.CommandLine;

/// <summary>
/// Estimates how long work will still take, from its pace since the first report. What a resume found done does not
/// count.
/// </summary>
internal sealed class TimeLeft(TimeProvider clock)
{
    private FirstReport? _first;

    /// <summary>Null until there is a pace.</summary>
    public TimeSpan? Update(long done, long total)
    {
        var first = LazyInitializer.EnsureInitialized(ref _first, () => new FirstReport(clock.GetTimestamp(), done));
        if (done <= first.Done || done > total)
        {
            return null;
        }

        var remainingOverDone = (double)(total - done) / (done - first.Done);
        return clock.GetElapsedTime(first.Timestamp) * remainingOverDone;
    }

    public static string Describe(TimeSpan left) =>
        left switch
        {
            { TotalSeconds: < 120 } => Invariant($"{Math.Ceiling(left.TotalSeconds)} s left"),
            { TotalMinutes: < 120 } => Invariant($"{left.TotalMinutes:F0} min left"),
            _ => Invariant($"{left.TotalHours:F1} h left"),
        };

    private sealed record FirstReport(long Timestamp, long Done);
}
