namespace Hil.Bench.Jobs;

/// <summary>Where a job is in its life. The order matters: from <see cref="Completed"/> on, it has ended.</summary>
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
