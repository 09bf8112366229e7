namespace Hil.Bench.Jobs;

/// <summary>A procedure that has been submitted to the service's queue, and its present state.</summary>
/// <param name="Kind">The name of its procedure.</param>
/// <param name="RunId">The run that it records, once it has begun.</param>
/// <param name="Message">Why it failed, if it did.</param>
internal sealed record Job(
    int Id,
    string Kind,
    string Name,
    JobStatus Status,
    string? RunId = null,
    string? Message = null
);
