using Hil.Association;
using Hil.Association.Rates;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Scenarios;
using Hil.Drivers;

namespace Hil.Bench.Flights;

/// <summary>From the probes of an interval to its decision. It touches no device, and never sees the scenario's shadowing.</summary>
internal sealed class IntervalPlanner
{
    private const int HoldMoments = 5;

    private readonly RunSettings _settings;
    private Decision? _previous;

    /// <param name="calibrated">False to work on the nominal model whatever calibrations the run holds.</param>
    public IntervalPlanner(BenchFile bench, StoredRun run, RunSettings settings, bool calibrated)
    {
        _settings = settings;
        FlightPlan = FlightPlanOf(bench, settings);
        var devices = run.Devices().ToDictionary(device => device.Name);
        var surfaces = bench.Stations.ToDictionary(
            station => station.Ap,
            station =>
                SurfaceKnowledge.Of(
                    station.Surface,
                    devices[station.Devices[DeviceKind.Controller].Name].HighestLevel ?? station.Surface.WireLevels - 1,
                    calibrated ? run.Calibration(station.Ap) : null
                )
        );
        Aps =
        [
            .. FlightPlan.AccessPoints.Select(
                (ap, l) => new ApEstimator(ap, l, surfaces[bench.StationOf(l).Ap], new ChunkReader(bench, run, l), settings)
            ),
        ];
    }

    public Scenario FlightPlan { get; }

    public IReadOnlyList<ApEstimator> Aps { get; }

    public static Scenario FlightPlanOf(BenchFile bench, RunSettings settings) =>
        bench.Scenario.WithoutShadowing() with
        {
            Intervals = settings.Intervals ?? bench.Scenario.Intervals,
        };

    public TimeSpan DataTime(int interval) => FlightPlan.StartOf(interval) + _settings.DataDelay;

    /// <summary>The decision, with the rates to expect at <see cref="DataTime"/>.</summary>
    /// <param name="probes">By AP; null at one that has dropped out.</param>
    public Decision Decide(int interval, IReadOnlyList<IReadOnlyList<Chunk>?> probes, CancellationToken cancellationToken)
    {
        var time = FlightPlan.StartOf(interval);
        var holds = _settings.Hold > TimeSpan.Zero;
        // The moments to design for, and last the one at which the data is captured.
        TimeSpan[] moments = holds
            ? [.. Enumerable.Range(0, HoldMoments).Select(i => time + (_settings.Hold * i / (HoldMoments - 1))), DataTime(interval)]
            : [time];
        var plan = Array.ConvertAll(moments, moment => HallChannel.At(FlightPlan, moment));
        var states = new Effort(_settings.Association, cancellationToken).Map(Aps.Count, l =>
            probes[l] is { } chunks ? Aps[l].Estimate(chunks, time, plan, cancellationToken) : Aps[l].Absent
        );
        var hall = new HallState(FlightPlan, time, [.. states.Select(ap => ap with { LaterArrivals = [.. ap.LaterArrivals.SkipLast(1)] })])
        {
            Previous = _previous,
        };
        var decision = _previous = Associator.Decide(hall, _settings.Association, cancellationToken);
        return !holds
            ? decision
            : decision with
            {
                Rates = UplinkRates.Of(
                    hall with
                    {
                        Aps = [.. states.Select(ap => ap.Available ? ap with { Arrivals = ap.LaterArrivals[^1] } : ap)],
                    },
                    decision
                ),
            };
    }
}
