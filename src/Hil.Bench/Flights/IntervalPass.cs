using Hil.Association;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Pilots;
using Hil.Core.Surfaces;
using Hil.Drivers.Fleets;

namespace Hil.Bench.Flights;

/// <summary>
/// Runs an interval on the bench: probes, sweeps the field where that is needed, decides, tries the patterns, and
/// measures under those that are chosen.
/// </summary>
/// <param name="comparison">True for the second pass of each interval, which ignores the calibration.</param>
internal sealed class IntervalPass(
    RunContext context,
    IReadOnlyDictionary<Station, ISounder> sounders,
    PilotFrame? frame,
    bool comparison
)
{
    private readonly IntervalPlanner _planner = new(
        context.Bench,
        context.Run,
        context.Settings,
        context.Settings.Association,
        calibrated: !comparison
    );

    private readonly PassPhases _phases = comparison ? PassPhases.Uncalibrated : PassPhases.Main;
    private readonly FlightNotes _notes = new(context);

    /// <param name="mayBeStored">Whether an earlier attempt may have committed some of this interval's chunks.</param>
    public async Task<(IntervalResult Result, IReadOnlyList<Pattern> Patterns)> RunAsync(
        int interval,
        bool mayBeStored,
        CancellationToken cancellationToken
    )
    {
        var captures = new IntervalCaptures(context, sounders, interval, mayBeStored);
        var plan = await PlanAsync(captures, interval, cancellationToken).ConfigureAwait(false);
        var fellBack = await PaperMeasuresBetterAsync(captures, plan, cancellationToken).ConfigureAwait(false);
        var decision = fellBack ? plan.PaperDecision! : plan.Decision;
        var forecast = await Computation
            .RunAsync(() => _planner.Forecast(plan, decision), cancellationToken)
            .ConfigureAwait(false);
        var (data, paper) = await MeasureDataAsync(captures, plan, decision, cancellationToken).ConfigureAwait(false);

        var measured = DataMeasurement.MeanRates(data);
        _planner.LearnFromOutcome(forecast, measured ?? []);
        var time = _planner.FlightPlan.StartOf(interval);
        var result = new IntervalResult(interval, time.TotalSeconds, decision.Serving, forecast.Rates, measured)
        {
            PredictedLow = forecast.Low,
            PredictedHigh = forecast.High,
            PaperRates = fellBack ? measured : DataMeasurement.MeanRates(paper),
            FellBack = fellBack,
            DataTimes = [.. plan.DataTimes.Select(moment => moment.TotalSeconds)],
            Captures = captures.Count,
            AirTime = captures.AirTime.TotalSeconds,
            Findings = _planner.Findings(plan, data[0].Chunks, cancellationToken),
            Evm = [.. decision.Serving.Select((_, uav) => DataMeasurement.Evm(data, uav, frame))],
            Scores = decision.Scores,
            DroppedAps = context.DroppedAps,
        };
        if (!comparison)
        {
            _notes.Explain(result, plan, _planner);
        }

        return (result, decision.Patterns);
    }

    private static List<Chunk>?[] Chunks(List<Capture>?[] captures) =>
        Array.ConvertAll(captures, ofAp => ofAp?.ConvertAll(capture => capture.Chunk));

    private async Task<IntervalPlan> PlanAsync(
        IntervalCaptures captures,
        int interval,
        CancellationToken cancellationToken
    )
    {
        var start = _planner.FlightPlan.StartOf(interval);
        Pattern[] ProbesOf(int ap) =>
            _planner.Aps[ap].ProbePatternsFor(sounders[context.Session.StationOf(ap)].HasPhase);
        var probeCaptures = await captures
            .TakeAsync(_phases.Probe, 0, start, ProbesOf, cancellationToken)
            .ConfigureAwait(false);
        var probes = Chunks(probeCaptures);
        _notes.RequirePilots(probes);

        var wanted = await Computation
            .RunAsync(() => _planner.ExamineProbes(interval, probes, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        var sweeps = Array.ConvertAll(probes, ap => ap is null ? null : new List<Chunk>());
        if (wanted.Any(patterns => patterns.Length > 0))
        {
            var time = start + captures.AirTime;
            var sweepCaptures = await captures
                .TakeAsync(_phases.FieldSweep, 0, time, ap => wanted[ap], cancellationToken)
                .ConfigureAwait(false);
            sweeps = Chunks(sweepCaptures);
        }

        return await Computation
            .RunAsync(() => _planner.Decide(interval, sweeps, captures.AirTime, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Measures Algorithm 1's patterns and then joint design's, and says whether the first are better. The rates that
    /// are reported come from later captures, so this choice does not bias them.
    /// </summary>
    private async Task<bool> PaperMeasuresBetterAsync(
        IntervalCaptures captures,
        IntervalPlan plan,
        CancellationToken cancellationToken
    )
    {
        if (plan is not { TrialTime: { } time, PaperDecision: { } paperDecision })
        {
            return false;
        }

        var before = captures.AirTime;
        var paper = await MeasureAsync(captures, paperDecision, _phases.Trial, 0, time, cancellationToken)
            .ConfigureAwait(false);
        time += captures.AirTime - before;
        var joint = await MeasureAsync(captures, plan.Decision, _phases.Trial, 1, time, cancellationToken)
            .ConfigureAwait(false);
        return paper.Rates is not null
            && joint.Rates is not null
            && _planner.Designer.IsBetter(paper.Rates, than: joint.Rates);
    }

    /// <summary>
    /// At every data time: Algorithm 1's patterns for comparison, and then the chosen ones, which stay latched.
    /// </summary>
    private async Task<(List<DataMeasurement> Data, List<DataMeasurement> Paper)> MeasureDataAsync(
        IntervalCaptures captures,
        IntervalPlan plan,
        Decision decision,
        CancellationToken cancellationToken
    )
    {
        List<DataMeasurement> data = [];
        List<DataMeasurement> paper = [];
        foreach (var (i, time) in plan.DataTimes.Index())
        {
            var hasRealUavs = context.Session.Fleet is null or IPilotFleet;
            if (i > 0 && hasRealUavs)
            {
                // A simulated flight can be set to any moment. A real one has to be waited for.
                await Task.Delay(time - plan.DataTimes[i - 1], context.Journal.Clock, cancellationToken)
                    .ConfigureAwait(false);
            }

            if (plan.PaperDecision is { } other && !ReferenceEquals(other, decision))
            {
                paper.Add(
                    await MeasureAsync(captures, other, _phases.PaperData, i, time, cancellationToken)
                        .ConfigureAwait(false)
                );
                _planner.Observe(paper[^1].Chunks, time, cancellationToken);
            }

            data.Add(
                await MeasureAsync(captures, decision, _phases.Data, i, time, cancellationToken).ConfigureAwait(false)
            );
            _planner.Observe(data[^1].Chunks, time, cancellationToken);
        }

        return (data, paper);
    }

    private async Task<DataMeasurement> MeasureAsync(
        IntervalCaptures captures,
        Decision decision,
        Phase phase,
        int index,
        TimeSpan time,
        CancellationToken cancellationToken
    )
    {
        var serves = decision.Serving.SelectMany(set => set).ToHashSet();
        Pattern[] PatternOf(int ap) => serves.Contains(ap) ? [decision.Patterns[ap]] : [];
        var taken = await captures.TakeAsync(phase, index, time, PatternOf, cancellationToken).ConfigureAwait(false);
        var measurement = new DataMeasurement(
            _planner,
            decision,
            Array.ConvertAll(taken, ap => ap?.FirstOrDefault()),
            time
        );
        _notes.WarnOfMissingPilots(measurement.Chunks);
        return measurement;
    }
}
