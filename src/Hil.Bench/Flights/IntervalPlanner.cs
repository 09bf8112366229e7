using Hil.Association;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Rates;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;

namespace Hil.Bench.Flights;

/// <summary>
/// Turns the chunks of an interval into its decision and its predicted rates. It touches no device, and knows the
/// hall's geometry but not its shadowing or echoes.
/// </summary>
internal sealed class IntervalPlanner
{
    /// <summary>
    /// Joint design's rates are averaged over so many moments, each midway between two that it designed for.
    /// </summary>
    private const int DataMoments = HeldPatterns.DirectMoments - 1;

    private readonly RunSettings _settings;
    private readonly bool _hasStandIn;
    private readonly ApLearner[] _learners;
    private readonly IntervalDesigner _designer;
    private readonly RateForecaster _forecaster;
    private TimeSpan _longestCapture;

    /// <param name="settings">Those under which the probes were taken.</param>
    /// <param name="options">How to decide now.</param>
    /// <param name="calibrated">False to work on the nominal model whatever calibrations the run holds.</param>
    /// <param name="capturesTakeTime">As <see cref="ApEstimator.CapturesTakeTime"/>.</param>
    public IntervalPlanner(
        BenchFile bench,
        StoredRun run,
        RunSettings settings,
        AssociationOptions options,
        bool calibrated,
        bool capturesTakeTime = true
    )
    {
        _settings = settings with
        {
            Association = options,
            DesignOn = capturesTakeTime ? settings.DesignOn : DesignBasis.Plan,
        };
        _hasStandIn = bench.Stations.Any(station => station.IsStandIn);
        FlightPlan = FlightPlanOf(bench, settings);
        var devices = run.Devices().ToDictionary(device => device.Name);
        SurfaceDesignModel SurfaceOf(StationSpec station)
        {
            var controller = devices[station.Devices[DeviceKind.Controller].Name];
            var highestLevel = controller.HighestLevel ?? station.Surface.WireLevels - 1;
            return SurfaceDesignModel.Of(
                station.Surface,
                highestLevel,
                calibrated ? run.Calibration(station.Ap) : null
            );
        }

        var surfaces = bench.Stations.ToDictionary(station => station.Ap, SurfaceOf);
        ApEstimator EstimatorOf(AccessPoint _, int index) =>
            new(bench, index, surfaces[bench.StationOf(index).Ap], new ChunkReader(bench, run, index), settings)
            {
                CapturesTakeTime = capturesTakeTime,
            };
        Aps = [.. FlightPlan.AccessPoints.Select(EstimatorOf)];

        var learning = new LearningOptions(_settings.Basis)
        {
            Locate = settings.Locate,
            FieldCaptures = settings.FieldCaptures,
        };
        _learners = [.. Aps.Select((ap, index) => new ApLearner(FlightPlan, index, ap.Surface.Uncertainty, learning))];
        _designer = new IntervalDesigner(FlightPlan, options);
        _forecaster = new RateForecaster(new StreamLayout(FlightPlan.Uavs));
    }

    /// <summary>What the loop may know of the scenario: the hall and the flight paths, without shadowing.</summary>
    public Scenario FlightPlan { get; }

    public IReadOnlyList<ApEstimator> Aps { get; }

    public IntervalDesigner Designer => _designer;

    private bool IsJoint => _settings.Association.Patterns == PatternMethod.Joint;

    public static Scenario FlightPlanOf(BenchFile bench, RunSettings settings) =>
        bench.Scenario.WithoutShadowing() with
        {
            Intervals = settings.Intervals ?? bench.Scenario.Intervals,
        };

    /// <summary>
    /// How long after the probe the data is captured, where that is done only once. Patterns are designed for each
    /// quarter of the hold, and 3/8 lies midway between two of those moments.
    /// </summary>
    public static TimeSpan SingleDataDelay(TimeSpan hold) => hold * 3 / 8;

    public FlightPlanCheck CheckOf(int ap) => _learners[ap].Check;

    /// <summary>Tests the plan against the probes. Returns the patterns that each AP is to sweep, if any.</summary>
    /// <param name="probes">By AP; null at one that has dropped out.</param>
    public Pattern[][] ExamineProbes(
        int interval,
        IReadOnlyList<IReadOnlyList<Chunk>?> probes,
        CancellationToken cancellationToken
    )
    {
        var time = FlightPlan.StartOf(interval);
        _longestCapture = probes
            .Select((chunks, index) => chunks is null ? TimeSpan.Zero : Aps[index].CaptureInterval(chunks[0]))
            .Max();
        return Budget(cancellationToken)
            .Map(Aps.Count, index =>
                probes[index] is { } chunks
                    ? _learners[index].Examine(Aps[index].ToProbeSet(chunks, time), cancellationToken)
                    : []
            );
    }

    /// <summary>
    /// Concludes what each AP has learnt, and chooses the serving sets, the patterns and the times of the data.
    /// </summary>
    /// <param name="sweeps">
    /// By AP: the chunks of what <see cref="ExamineProbes"/> asked for; null at one that has dropped out.
    /// </param>
    /// <param name="airTime">What the probes and sweeps took.</param>
    public IntervalPlan Decide(
        int interval,
        IReadOnlyList<IReadOnlyList<Chunk>?> sweeps,
        TimeSpan airTime,
        CancellationToken cancellationToken
    )
    {
        var start = FlightPlan.StartOf(interval);
        var aps = Budget(cancellationToken)
            .Map(Aps.Count, index =>
                sweeps[index] is { } chunks
                    ? _learners[index].Conclude(Aps[index].Readings(chunks, start), cancellationToken)
                    : null
            );

        var hold = HoldTime(aps);
        var hasTrial = _settings.Basis == DesignBasis.Auto;

        // A trial takes one capture under each of the two sets of patterns.
        var ready = start + airTime + (hasTrial ? 2 * _longestCapture : TimeSpan.Zero);
        var dataTimes = DataTimes(start, hold, ready);

        // Patterns that need not last are designed for the moment at which they are measured.
        var designTime = hold > TimeSpan.Zero ? start : dataTimes[0];
        var decision = _designer.Decide(aps, index => Aps[index].AbsentState, designTime, hold, cancellationToken);
        var paper = IsJoint
            ? _designer.DecideAsPaper(aps, index => Aps[index].AbsentState, designTime, cancellationToken)
            : null;
        return new IntervalPlan(aps, decision, paper, hasTrial ? start + airTime : null, dataTimes);
    }

    /// <summary>The rates to expect of a decision, and their intervals.</summary>
    public RateForecast Forecast(IntervalPlan plan, Decision decision)
    {
        var forecast = _forecaster.Forecast(plan.Aps, decision, plan.DataTimes);
        if (IsJoint)
        {
            return forecast;
        }

        // The paper's patterns are predicted as the paper would: by the model alone.
        ApState[] states =
        [
            .. plan.Aps.Select((ap, index) => ap?.PlanEstimate.State(plan.DataTimes) ?? Aps[index].AbsentState),
        ];
        var rates = UplinkRates.Of(new HallState(FlightPlan, plan.DataTimes[0], states), decision);
        return forecast with
        {
            Rates = rates,
            Low = [.. forecast.Low.Zip(rates, Math.Min)],
            High = [.. forecast.High.Zip(rates, Math.Max)],
        };
    }

    /// <summary>What each AP found, with its map of power over direction.</summary>
    /// <param name="data">
    /// By AP, a capture at the first data time. It tests the plan where a single probe could not.
    /// </param>
    public ApFinding[] Findings(IntervalPlan plan, IReadOnlyList<Chunk?> data, CancellationToken cancellationToken)
    {
        double? ExplainedInData(int index)
        {
            if (data[index] is not { } chunk)
            {
                return null;
            }

            var reading = Aps[index].Reader.ToReading(chunk, plan.DataTimes[0]);
            return 1 - CheckOf(index).UnexplainedWith(reading);
        }

        ApFinding Complete(LearntChannel ap, int index) =>
            ap.Finding with
            {
                Reason = IsJoint ? ap.Finding.Reason : "these patterns use nothing else",
                Explained = ap.Finding.Explained ?? ExplainedInData(index),
                PowerMapDb = PowerMap.Of(ap.Estimate, Aps[index].Surface.Response.Surface),
            };
        return
        [
            .. Budget(cancellationToken)
                .Map(Aps.Count, index => plan.Aps[index] is { } ap ? Complete(ap, index) : null)
                .OfType<ApFinding>(),
        ];
    }

    /// <summary>Learns from captures under designed patterns, for the intervals to come.</summary>
    /// <param name="chunks">By AP; null where there is none.</param>
    public void Observe(IReadOnlyList<Chunk?> chunks, TimeSpan time, CancellationToken cancellationToken) =>
        Budget(cancellationToken)
            .For(Aps.Count, index =>
            {
                if (chunks[index] is { } chunk)
                {
                    _learners[index].Observe(Aps[index].Reader.ToReading(chunk, time));
                }
            });

    /// <summary>Learns from how a forecast turned out.</summary>
    public void LearnFromOutcome(RateForecast forecast, IReadOnlyList<double> measured) =>
        _forecaster.Compare(forecast, measured);

    private SolverBudget Budget(CancellationToken cancellationToken) => new(_settings.Association, cancellationToken);

    /// <summary>
    /// How long the patterns must hold: as asked, or else the whole interval if the channel changes and the flight plan
    /// says how.
    /// </summary>
    private TimeSpan HoldTime(LearntChannel?[] aps)
    {
        var allowsForFlight =
            _settings.Basis is DesignBasis.Auto or DesignBasis.Statistics && !_settings.Locate && !_hasStandIn;
        var lastsTheInterval =
            _settings.Hold == TimeSpan.Zero && allowsForFlight && aps.Any(ap => ap?.ChangesDuringHold == true);
        return lastsTheInterval ? FlightPlan.StartOf(1) : _settings.Hold;
    }

    /// <summary>
    /// When the data is captured: at the moments wanted, but no sooner than the captures before them allow.
    /// </summary>
    /// <param name="ready">When the probes, the sweeps and any trial are over.</param>
    private TimeSpan[] DataTimes(TimeSpan start, TimeSpan hold, TimeSpan ready)
    {
        TimeSpan[] wanted =
            IsJoint && !_hasStandIn
                ? HeldPatterns.SampleTimes(start, hold, DataMoments)
                : [start + SingleDataDelay(hold)];
        TimeSpan NoSoonerThanPossible(TimeSpan time, int capturesBefore)
        {
            var earliest = ready + (capturesBefore * _longestCapture);
            return time > earliest ? time : earliest;
        }

        return [.. wanted.Select(NoSoonerThanPossible)];
    }
}
