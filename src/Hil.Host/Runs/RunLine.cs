using Hil.Bench.Store;
using Hil.Reports.Runs;

namespace Hil.Host.Runs;

/// <summary>One run as lists and the HTTP API give it.</summary>
/// <param name="Kind">The name of its procedure.</param>
/// <param name="Settings">What it was asked to do, in a few words.</param>
internal sealed record RunLine(
    string Id,
    string Kind,
    string Name,
    RunStatus Status,
    long Readings,
    DateTimeOffset Started,
    DateTimeOffset? Finished,
    int Seed,
    string Version,
    string? Message,
    string Settings
)
{
    public static RunLine Of(RunStore store, RunSummary run) =>
        new(
            run.Id,
            run.Procedure,
            run.Name,
            run.Status,
            run.Readings,
            run.Started,
            run.Finished,
            run.Seed,
            run.Version,
            run.Message,
            RunText.Settings(new StoredRun(store, run.Id), run.Kind)
        );
}
