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
/// From the chunks of an interval to its decision. It touches no device, and never sees shadowing or echoes.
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
    private TimeSpan _longestPace;

    /// <param name="settings">Those under which the probes were taken.</param>
    /// <param name="options">How to decide now.</param>
    /// <param name="calibrated">False to work on the nominal model whatever calibrations the run holds.</param>
    /// <param name="isPaced">As <see cref="ApEstimator.IsPaced"/>.</param>
    public IntervalPlanner(
        BenchFile bench,
        StoredRun run,
        RunSettings settings,
        AssociationOptions options,
        bool calibrated,
        bool isPaced = true
    )
    {
        _settings = settings with { Association = options, DesignOn = isPaced ? settings.DesignOn : DesignBasis.Plan };
        _hasStandIn = bench.Stations.Any(station => station.IsStandIn);
        FlightPlan = FlightPlanOf(bench, settings);
        var devices = run.Devices().ToDictionary(device => device.Name);
        SurfaceKnowledge SurfaceOf(StationSpec station) =>
            SurfaceKnowledge.Of(
                station.Surface,
                devices[station.Devices[DeviceKind.Controller].Name].HighestLevel ?? station.Surface.WireLevels - 1,
                calibrated ? run.Calibration(station.Ap) : null
            );
        var surfaces = bench.Stations.ToDictionary(station => station.Ap, SurfaceOf);
        ApEstimator EstimatorOf(AccessPoint _, int l) =>
            new(bench, l, surfaces[bench.StationOf(l).Ap], new ChunkReader(bench, run, l), settings)
            {
                IsPaced = isPaced,
            };
        Aps = [.. FlightPlan.AccessPoints.Select(EstimatorOf)];

        var learning = new LearningOptions(_settings.Basis)
        {
            Locate = settings.Locate,
            FieldCaptures = settings.FieldCaptures,
        };
        _learners = [.. Aps.Select((ap, l) => new ApLearner(FlightPlan, l, ap.Surface.Uncertainty, learning))];
        _designer = new IntervalDesigner(FlightPlan, options);
        _forecaster = new RateForecaster(new StreamLayout(FlightPlan.Uavs));
    }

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
    /// Where the data is captured once, it is here: midway between two of the moments that are designed for.
    /// </summary>
    public static TimeSpan SingleDataDelay(TimeSpan hold) => hold * 3 / 8;

    public FlightPlanCheck CheckOf(int ap) => _learners[ap].Check;

    /// <summary>Tests the plan against the probes. Returns the patterns that each AP is to sweep, if any.</summary>
    /// <param name="probes">By AP; null at one that has dropped out.</param>
    public Pattern[][] Examine(
        int interval,
        IReadOnlyList<IReadOnlyList<Chunk>?> probes,
        CancellationToken cancellationToken
    )
    {
        var time = FlightPlan.StartOf(interval);
        _longestPace = probes.Select((chunks, l) => chunks is null ? TimeSpan.Zero : Aps[l].Pace(chunks[0])).Max();
        return Threads(cancellationToken)
            .Map(Aps.Count, l =>
                probes[l] is { } chunks ? _learners[l].Examine(Aps[l].Read(chunks, time), cancellationToken) : []
            );
    }

    /// <param name="sweeps">
    /// By AP: the chunks of what <see cref="Examine"/> asked for; null at one that has dropped out.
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
        var aps = Threads(cancellationToken)
            .Map(Aps.Count, l =>
                sweeps[l] is { } chunks
                    ? _learners[l].Conclude(Aps[l].Readings(chunks, start), cancellationToken)
                    : null
            );

        var hold = Hold(aps);
        var hasTrial = _settings.Basis == DesignBasis.Auto;
        var ready = start + airTime + (hasTrial ? 2 * _longestPace : TimeSpan.Zero);
        TimeSpan[] wanted =
            IsJoint && !_hasStandIn
                ? HeldPatterns.SampleTimes(start, hold, DataMoments)
                : [start + SingleDataDelay(hold)];
        TimeSpan[] dataTimes = [.. wanted.Select((time, i) => new[] { time, ready + (i * _longestPace) }.Max())];

        // Patterns that need not last are designed for the moment at which they are measured.
        var from = hold > TimeSpan.Zero ? start : dataTimes[0];
        var decision = _designer.Decide(aps, l => Aps[l].Absent, from, hold, cancellationToken);
        var paper = IsJoint ? _designer.DecideAsPaper(aps, l => Aps[l].Absent, from, cancellationToken) : null;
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
        ApState[] states = [.. plan.Aps.Select((ap, l) => ap?.PlanEstimate.State(plan.DataTimes) ?? Aps[l].Absent)];
        var rates = UplinkRates.Of(new HallState(FlightPlan, plan.DataTimes[0], states), decision);
        return forecast with
        {
            Rates = rates,
            Low = [.. forecast.Low.Zip(rates, Math.Min)],
            High = [.. forecast.High.Zip(rates, Math.Max)],
        };
    }

    /// <summary>What each AP found, with its map.</summary>
    /// <param name="data">
    /// By AP, a capture at the first data time. It tests the plan where a single probe could not.
    /// </param>
    public ApFinding[] Findings(IntervalPlan plan, IReadOnlyList<Chunk?> data, CancellationToken cancellationToken)
    {
        ApFinding Complete(LearntChannel ap, int l) =>
            ap.Finding with
            {
                Reason = IsJoint ? ap.Finding.Reason : "these patterns use nothing else",
                Explained = ap.Finding.Explained
                    ?? (
                        data[l] is { } chunk
                            ? 1 - CheckOf(l).UnexplainedWith(Aps[l].Reader.ToReading(chunk, plan.DataTimes[0]))
                            : null
                    ),
                PowerMapDb = PowerMap.Of(ap.Estimate, Aps[l].Surface.Response.Surface),
            };
        return
        [
            .. Threads(cancellationToken)
                .Map(Aps.Count, l => plan.Aps[l] is { } ap ? Complete(ap, l) : null)
                .OfType<ApFinding>(),
        ];
    }

    /// <summary>Learns from captures under designed patterns, for the intervals to come.</summary>
    /// <param name="chunks">By AP; null where there is none.</param>
    public void Observe(IReadOnlyList<Chunk?> chunks, TimeSpan time, CancellationToken cancellationToken) =>
        Threads(cancellationToken)
            .For(Aps.Count, l =>
            {
                if (chunks[l] is { } chunk)
                {
                    _learners[l].Observe(Aps[l].Reader.ToReading(chunk, time));
                }
            });

    /// <summary>Learns from how a forecast turned out.</summary>
    public void Compare(RateForecast forecast, IReadOnlyList<double> measured) =>
        _forecaster.Compare(forecast, measured);

    private SolverBudget Threads(CancellationToken cancellationToken) => new(_settings.Association, cancellationToken);

    /// <summary>In flight, patterns last the interval. Without a flight plan nothing says where the UAVs go.</summary>
    private TimeSpan Hold(LearntChannel?[] aps)
    {
        var allowsForFlight =
            _settings.Basis is DesignBasis.Auto or DesignBasis.Statistics && !_settings.Locate && !_hasStandIn;
        var lastsTheInterval =
            _settings.Hold == TimeSpan.Zero && allowsForFlight && aps.Any(ap => ap?.ChangesDuringHold == true);
        return lastsTheInterval ? FlightPlan.StartOf(1) : _settings.Hold;
    }
}
