using Hil.Association;
using Hil.Association.Learning;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;

namespace Hil.Bench.Flights;

/// <summary>Decides a stored run's intervals again from its probes, without hardware.</summary>
public static class Reassociation
{
    /// <summary>The rates are predictions: other patterns were never latched, so nothing measured them.</summary>
    public static IEnumerable<IntervalResult> Decide(
        StoredRun run,
        AssociationOptions options,
        CancellationToken cancellationToken = default
    )
    {
        var count = run.IntervalCount();
        if (count == 0)
        {
            throw new InputException(
                $"Run {run.Id} has no association intervals; only those of hil run can be decided again."
            );
        }

        var isPaced = run.Intervals().First().DataTimes.Count > 0;
        var planner = new IntervalPlanner(
            BenchFile.Of(run),
            run,
            RunSettings.Of(run),
            options,
            calibrated: true,
            isPaced
        );
        return run.Intervals().Take(count).Select(stored => DecideAgain(run, planner, stored, cancellationToken));
    }

    private static IntervalResult DecideAgain(
        StoredRun run,
        IntervalPlanner planner,
        IntervalResult stored,
        CancellationToken cancellationToken
    )
    {
        Chunk[]?[] Stored(Phase phase) =>
            [
                .. planner.Aps.Select(
                    (_, l) => stored.DroppedAps.Contains(l) ? null : Chunks(run, phase, l, stored.Index)
                ),
            ];
        var probes = Stored(Phase.Probe);
        var wanted = planner.Examine(stored.Index, probes, cancellationToken);
        Chunk[]?[] sweeps =
        [
            .. Stored(Phase.FieldSweep).Select((chunks, l) => chunks is null || wanted[l].Length > 0 ? chunks : []),
        ];
        TimeSpan AirTime(Chunk[]?[] round) =>
            round
                .Select((chunks, l) => chunks is [var first, ..] ? chunks.Length * planner.Aps[l].Pace(first) : default)
                .Max();
        var plan = planner.Decide(stored.Index, sweeps, AirTime(probes) + AirTime(sweeps), cancellationToken);
        var forecast = planner.Forecast(plan, plan.Decision);

        foreach (var (i, seconds) in stored.DataTimes.Index())
        {
            foreach (var phase in new[] { Phase.PaperData, Phase.Data })
            {
                Chunk? ChunkOf(Chunk[]? probed, int l) =>
                    probed is null ? null : run.ChunkAt(new ChunkKey(phase, l, stored.Index, i));
                var time = TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond));
                planner.Observe([.. probes.Select(ChunkOf)], time, cancellationToken);
            }
        }

        return new IntervalResult(stored.Index, stored.Time, plan.Decision.Serving, forecast.Rates, null)
        {
            PredictedLow = forecast.Low,
            PredictedHigh = forecast.High,
            Findings = [.. plan.Aps.Select(ap => ap?.Finding).OfType<ApFinding>()],
            Scores = plan.Decision.Scores,
            DroppedAps = stored.DroppedAps,
        };
    }

    private static Chunk[] Chunks(StoredRun run, Phase phase, int ap, int interval) =>
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(i => run.ChunkAt(new ChunkKey(phase, ap, interval, i)))
                .TakeWhile(chunk => chunk is not null)
                .OfType<Chunk>(),
        ];
}
