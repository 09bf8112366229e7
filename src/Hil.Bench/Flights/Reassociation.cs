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
    /// <summary>
    /// Each interval under these options. The rates are predictions, since the new patterns were never latched and
    /// nothing measured them.
    /// </summary>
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

        // Release 0.1.0 stored no data times, and its UAVs stood still while they were probed.
        var capturesTakeTime = run.Intervals().First().DataTimes.Count > 0;
        var planner = new IntervalPlanner(
            BenchFile.Of(run),
            run,
            RunSettings.Of(run),
            options,
            calibrated: true,
            capturesTakeTime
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
        Chunk[]?[] StoredByAp(Phase phase) =>
            [
                .. planner.Aps.Select(
                    (_, ap) => stored.DroppedAps.Contains(ap) ? null : Chunks(run, phase, ap, stored.Index)
                ),
            ];

        var probes = StoredByAp(Phase.Probe);
        var wanted = planner.ExamineProbes(stored.Index, probes, cancellationToken);

        // A stored sweep is used only where the new options would have asked for one.
        Chunk[]?[] sweeps =
        [
            .. StoredByAp(Phase.FieldSweep)
                .Select((chunks, ap) => chunks is null || wanted[ap].Length > 0 ? chunks : []),
        ];
        var airTime = AirTime(planner, probes) + AirTime(planner, sweeps);
        var plan = planner.Decide(stored.Index, sweeps, airTime, cancellationToken);
        var forecast = planner.Forecast(plan, plan.Decision);
        ObserveStoredData(run, planner, stored, cancellationToken);
        return new IntervalResult(stored.Index, stored.Time, plan.Decision.Serving, forecast.Rates, null)
        {
            PredictedLow = forecast.Low,
            PredictedHigh = forecast.High,
            Findings = [.. plan.Aps.Select(ap => ap?.Finding).OfType<ApFinding>()],
            Scores = plan.Decision.Scores,
            DroppedAps = stored.DroppedAps,
        };
    }

    /// <summary>The time of one round of captures, which is that of its slowest AP.</summary>
    private static TimeSpan AirTime(IntervalPlanner planner, Chunk[]?[] round)
    {
        TimeSpan AirTimeAt(Chunk[]? chunks, int ap) =>
            chunks is [var first, ..] ? chunks.Length * planner.Aps[ap].CaptureInterval(first) : TimeSpan.Zero;
        return round.Select(AirTimeAt).Max();
    }

    /// <summary>Lets the planner learn from the data captures, as it did in the live run.</summary>
    private static void ObserveStoredData(
        StoredRun run,
        IntervalPlanner planner,
        IntervalResult stored,
        CancellationToken cancellationToken
    )
    {
        foreach (var (moment, seconds) in stored.DataTimes.Index())
        {
            var time = TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond));
            foreach (var phase in new[] { Phase.PaperData, Phase.Data })
            {
                Chunk? ChunkAt(int ap) =>
                    stored.DroppedAps.Contains(ap) ? null : run.ChunkAt(new ChunkKey(phase, ap, stored.Index, moment));
                planner.Observe([.. Enumerable.Range(0, planner.Aps.Count).Select(ChunkAt)], time, cancellationToken);
            }
        }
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
