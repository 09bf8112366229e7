using Hil.Association;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;

namespace Hil.Bench.Flights;

/// <summary>Decides a stored run's intervals again from its probes, without hardware.</summary>
public static class Reassociation
{
    /// <summary>The rates are predictions: other patterns were never latched, so nothing measured them.</summary>
    public static IEnumerable<IntervalResult> Decide(StoredRun run, AssociationOptions options, CancellationToken cancellationToken = default)
    {
        var count = run.IntervalCount();
        if (count == 0)
        {
            throw new InputException($"Run {run.Id} has no association intervals; only those of hil run can be decided again.");
        }

        var planner = new IntervalPlanner(BenchFile.Of(run), run, RunSettings.Of(run) with { Association = options }, calibrated: true);
        return run.Intervals()
            .Take(count)
            .Select(stored =>
            {
                var probes = Enumerable
                    .Range(0, planner.Aps.Count)
                    .Select(ap => stored.DroppedAps.Contains(ap) ? null : Probes(run, ap, stored.Index))
                    .ToArray();
                var decision = planner.Decide(stored.Index, probes, cancellationToken);
                return new IntervalResult(stored.Index, stored.Time, decision.Serving, decision.Rates, null)
                {
                    Scores = decision.Scores,
                    DroppedAps = stored.DroppedAps,
                };
            });
    }

    private static Chunk[] Probes(StoredRun run, int ap, int interval) =>
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(i => run.ChunkAt(new ChunkKey(Phase.Probe, ap, interval, i)))
                .TakeWhile(chunk => chunk is not null)
                .OfType<Chunk>(),
        ];
}
