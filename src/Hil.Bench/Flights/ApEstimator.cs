using Hil.Association;
using Hil.Association.Estimation;
using Hil.Association.Learning;
using Hil.Association.Patterns;
using Hil.Association.Probing;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Store;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Bench.Flights;

/// <summary>
/// Chooses the patterns with which one AP probes the channel, and turns their chunks into what the association
/// algorithms work on. Signal strengths come from the readings alone.
/// </summary>
/// <param name="settings">Those under which the probes were taken.</param>
internal sealed class ApEstimator(
    BenchFile bench,
    int index,
    SurfaceDesignModel surface,
    ChunkReader reader,
    RunSettings settings
)
{
    /// <summary>
    /// A noise power is estimated to about 3%. An excess under three times that is no sign of distortion.
    /// </summary>
    private const double NoiseMargin = 1.1;

    private readonly AccessPoint _ap = bench.Scenario.AccessPoints[index];
    private readonly StationSpec _station = bench.StationOf(index);
    private Pattern[]? _patterns;

    /// <summary>False for a run stored by release 0.1.0, whose UAVs stood still while they were probed.</summary>
    public bool CapturesTakeTime { get; init; } = true;

    public SurfaceDesignModel Surface => surface;

    public ChunkReader Reader => reader;

    /// <summary>The state of this AP once it has dropped out.</summary>
    public ApState AbsentState => new(surface.Response, [], _ap.NoisePower) { Available = false };

    /// <summary>Whether the UAVs fly on between captures. For a stand-in the flight is frozen.</summary>
    private bool UavsMove => CapturesTakeTime && !_station.IsStandIn;

    /// <summary>The patterns that test whether the flight plan explains the channel.</summary>
    private int TestPatternCount =>
        CapturesTakeTime && settings.Basis != DesignBasis.Plan ? FieldSweep.TestPatterns : 0;

    /// <summary>1 if the first pattern is measured again at the end, to show how the channel has moved.</summary>
    private int RepeatCount => TestPatternCount > 0 && UavsMove ? 1 : 0;

    /// <summary>
    /// The probe's patterns in order: any sweep that finds the directions, the wide beams, any tests of the flight
    /// plan, and any repeat of the first pattern.
    /// </summary>
    public Pattern[] ProbePatternsFor(bool hasPhase)
    {
        if (_patterns is not null)
        {
            return _patterns;
        }

        // Several captures also show how wrong the model is, which joint design must know before it places nulls.
        var needsSeveral = surface.IsCalibrated || settings.Association.Patterns == PatternMethod.Joint;
        var probe = settings.Probe ?? (needsSeveral ? ProbeKind.Codebook : ProbeKind.Paper);
        Pattern[] distinct =
        [
            .. ArrivalEstimator.Sweep(surface.Response, LocatingCaptures(hasPhase)),
            .. ProbePatterns.Design(surface.Response, probe),
            .. FieldSweep.Patterns(surface.Response, surface.IsCalibrated, TestPatternCount),
        ];
        _patterns = [.. distinct, .. distinct[..RepeatCount]];
        return _patterns;
    }

    private int LocatingCaptures(bool hasPhase) => settings.LocatingCaptures(bench.Scenario, hasPhase, UavsMove);

    /// <summary>The time between captures like this one.</summary>
    public TimeSpan CaptureInterval(Chunk chunk) =>
        CapturesTakeTime ? CaptureTiming.Duration(bench, _station, chunk.Disturbance is not null) : TimeSpan.Zero;

    /// <summary>Chunks that were taken one after the other from this time on.</summary>
    public ChannelReading[] Readings(IReadOnlyList<Chunk> chunks, TimeSpan time) =>
        [.. chunks.Select((chunk, i) => reader.ToReading(chunk, time + (i * CaptureInterval(chunk))))];

    /// <param name="chunks">One for each of <see cref="ProbePatternsFor"/>.</param>
    public ProbeSet ToProbeSet(IReadOnlyList<Chunk> chunks, TimeSpan time)
    {
        var readings = Readings(chunks, time);
        var firstWideBeam = LocatingCaptures(chunks[0].HasPhase);
        var wideBeams = chunks.Take(firstWideBeam..^(TestPatternCount + RepeatCount));
        var (receiverNoise, distortion) = SplitDisturbance(chunks);
        var state = new ApState(surface.Response, [], _ap.NoisePower)
        {
            ReceiverNoise = Power.FromWatts(receiverNoise),
            Quality = 1 / (1 + distortion),
            Probes = [.. wideBeams.Select(chunk => reader.ToSounding(chunk, time, surface.Response))],
        };
        return new ProbeSet(state, readings[..^RepeatCount], chunks[0].Coherence)
        {
            Repeat = RepeatCount > 0 ? readings[^1] : null,
        };
    }

    /// <summary>
    /// Splits the measured disturbance into three: the elements' noise, which the scenario gives; the receiver's own
    /// noise in watts, from the silent capture if there is one; and distortion, which is the rest as a share of the
    /// signal's power.
    /// </summary>
    private (double ReceiverNoise, double Distortion) SplitDisturbance(IReadOnlyList<Chunk> chunks)
    {
        if (chunks[0].Disturbance is null)
        {
            return (0, 0);
        }

        var measured = chunks.Average(chunk => chunk.Disturbance ?? 0);
        var elements = chunks.Average(chunk => reader.ElementNoise(surface.Response, chunk.Patterns[0]));
        var signal = chunks.Average(chunk => chunk.Readings.Sum(z => z.Power()));
        var allOff = reader.ElementNoise(surface.Response, Pattern.Uniform(_ap.Surface.ElementCount, 0));
        var beyondElements = reader.SilentPower is { } silent ? silent - allOff : measured - elements;
        var receiver = Math.Max(0, beyondElements);
        var excess = Math.Max(0, measured - (NoiseMargin * (elements + receiver)));
        return (receiver, signal > 0 ? excess / signal : 0);
    }
}
