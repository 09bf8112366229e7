namespace Hil.Bench.Jobs;

internal enum JobStatus
{
    Queued,
    Running,

    /// <summary>Asked to pause or cancel, and making the bench safe.</summary>
    Stopping,

    /// <summary>The bench is safe, and the queue waits.</summary>
    Paused,
    Completed,
    Cancelled,
    Failed,
}
