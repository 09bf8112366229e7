using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Learning;

/// <summary>
/// Compares one AP's probes with the flight plan: whether the channel moves, and how well one ray for each stream
/// explains it. Its thresholds were chosen by judgement.
/// </summary>
internal sealed class FlightPlanCheck
{
    /// <summary>
    /// A channel moves if a repeated probe differs by more than this share of its power. Change grows with the square
    /// of time, so one that just passes would still be lost over a long sweep; the sweep's own error then shows that.
    /// </summary>
    private const double MaxChange = 1e-3;

    /// <summary>Every pair is tried, so this is kept to the few streams that a switch has.</summary>
    private const int MaxStreamsToExchange = 12;

    private const int MinProbesToExchange = 3;

    /// <summary>Two streams count as exchanged if that fits this many times better.</summary>
    private const int ExchangeImprovement = 10;

    private readonly SurfaceResponse _response;
    private readonly Func<TimeSpan, Arrival[]> _flightPlan;
    private readonly bool _locates;

    /// <param name="flightPlan">The plan's arrivals at any time.</param>
    /// <param name="planMoves">Whether the plan has any UAV flying. It counts where no probe was repeated.</param>
    public FlightPlanCheck(
        ProbeSet probes,
        Func<TimeSpan, Arrival[]> flightPlan,
        bool planMoves,
        bool locate,
        CancellationToken cancellationToken
    )
    {
        Probes = probes;
        _response = probes.State.Response;
        _flightPlan = flightPlan;
        _locates = locate;
        var first = probes.Readings[0];
        Moves = probes.Repeat is { } repeat
            ? CaptureResidual.Of(repeat, first.Channels, first.Variance, probes.Coherence).Share > MaxChange
            : planMoves && probes.Readings[^1].Time > first.Time;
        var fit = locate
            ? ArrivalEstimator.Locate(_response, probes.Readings, UsableCoherence, cancellationToken)
            : ArrivalEstimator.Amplitudes(_response, probes.Readings, UsableCoherence, PlannedMidway());
        Fit = UsableCoherence == Coherence.PowerOnly ? WithPhases(fit) : fit;
    }

    public ProbeSet Probes { get; }

    /// <summary>Whether the channel changed while it was probed.</summary>
    public bool Moves { get; }

    /// <summary>One ray for each stream, at the time of the first probe.</summary>
    public ArrivalFit Fit { get; }

    /// <summary>
    /// In flight each stream's phase turns at its own rate, so only magnitudes compare across captures.
    /// </summary>
    private Coherence UsableCoherence => Moves ? Coherence.PowerOnly : Probes.Coherence;

    /// <summary>Where the streams are expected. Directions that were located are taken to stay.</summary>
    public Arrival[] PlannedAt(TimeSpan time) => _locates ? [.. Fit.Arrivals] : _flightPlan(time);

    /// <summary>
    /// The share of the power that the planned rays leave unexplained once a data capture is added. It tests the plan
    /// where there is only one probe, which any direction explains.
    /// </summary>
    public double? UnexplainedWith(ChannelReading data)
    {
        var coherence = data.Time == Probes.Time ? Probes.Coherence : Coherence.PowerOnly;
        var planned = PlannedAt(data.Time);
        return ArrivalEstimator.Amplitudes(_response, [.. Probes.Readings, data], coherence, planned).Unexplained;
    }

    /// <summary>Two streams that would fit ten times better in each other's place, if there are any.</summary>
    public (int First, int Second)? ExchangedStreams()
    {
        var planned = PlannedMidway();
        if (_locates || planned.Length > MaxStreamsToExchange || Probes.Readings.Count < MinProbesToExchange)
        {
            return null;
        }

        double? UnexplainedWithExchange((int First, int Second) pair)
        {
            Arrival[] exchanged = [.. planned];
            exchanged[pair.First] = planned[pair.Second];
            exchanged[pair.Second] = planned[pair.First];
            return ArrivalEstimator.Amplitudes(_response, Probes.Readings, UsableCoherence, exchanged).Unexplained;
        }

        var pairs =
            from second in Enumerable.Range(0, planned.Length)
            from first in Enumerable.Range(0, second)
            let unexplained = UnexplainedWithExchange((first, second))
            where ExchangeImprovement * unexplained < Fit.Unexplained
            orderby unexplained
            select ((int, int)?)(first, second);
        return pairs.FirstOrDefault();
    }

    private Arrival[] PlannedMidway() => _flightPlan((Probes.Time + Probes.Readings[^1].Time) / 2);

    /// <summary>
    /// A fit to magnitudes takes its phases from the first capture, or from the plan where that has none.
    /// </summary>
    private ArrivalFit WithPhases(ArrivalFit fit)
    {
        IReadOnlyList<Arrival> source = _locates ? fit.Arrivals : _flightPlan(Probes.Time);
        if (Probes.Coherence != Coherence.PowerOnly)
        {
            source = ArrivalEstimator.Amplitudes(_response, [Probes.Readings[0]], Probes.Coherence, source).Arrivals;
        }

        Arrival WithFittedMagnitude(Arrival wave, int s) =>
            wave with
            {
                Amplitude = fit.Arrivals[s].Amplitude.Magnitude * ComplexMath.Unit(wave.Amplitude),
            };
        return fit with { Arrivals = [.. source.Select(WithFittedMagnitude)] };
    }
}
