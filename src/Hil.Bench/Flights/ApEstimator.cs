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
/// One AP's probe: which patterns it has, and what their chunks say. Strengths come only from readings.
/// </summary>
/// <param name="settings">Those under which the probes were taken.</param>
internal sealed class ApEstimator(
    BenchFile bench,
    int index,
    SurfaceKnowledge surface,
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
    public bool IsPaced { get; init; } = true;

    public SurfaceKnowledge Surface => surface;

    public ChunkReader Reader => reader;

    public ApState Absent => new(surface.Response, [], _ap.NoisePower) { Available = false };

    private bool FliesOn => IsPaced && !_station.IsStandIn;

    private int Tests => IsPaced && settings.Basis != DesignBasis.Plan ? FieldSweep.TestPatterns : 0;

    private int Repeats => Tests > 0 && FliesOn ? 1 : 0;

    /// <summary>
    /// The sweep that finds the directions, if any; the wide probes; the tests of the plan; the first again.
    /// </summary>
    public Pattern[] Patterns(bool hasPhase)
    {
        if (_patterns is null)
        {
            // Several captures also show how wrong the model is, which joint design must know before it digs nulls.
            var needsSeveral = surface.IsCalibrated || settings.Association.Patterns == PatternMethod.Joint;
            Pattern[] distinct =
            [
                .. ArrivalEstimator.Sweep(surface.Response, LocatingCaptures(hasPhase)),
                .. ProbePatterns.Design(
                    surface.Response,
                    settings.Probe ?? (needsSeveral ? ProbeKind.Codebook : ProbeKind.Paper)
                ),
                .. FieldSweep.Patterns(surface.Response, surface.IsCalibrated, Tests),
            ];
            _patterns = [.. distinct, .. distinct[..Repeats]];
        }

        return _patterns;
    }

    private int LocatingCaptures(bool hasPhase) => settings.LocatingCaptures(bench.Scenario, hasPhase, FliesOn);

    /// <summary>The time between captures like this one.</summary>
    public TimeSpan Pace(Chunk chunk) =>
        IsPaced ? CapturePace.Of(bench, _station, chunk.Disturbance is not null) : TimeSpan.Zero;

    /// <summary>Chunks that were taken one after the other from this time on.</summary>
    public ChannelReading[] Readings(IReadOnlyList<Chunk> chunks, TimeSpan time) =>
        [.. chunks.Select((chunk, i) => reader.ToReading(chunk, time + (i * Pace(chunk))))];

    /// <param name="chunks">One for each of <see cref="Patterns"/>.</param>
    public ProbeSet Read(IReadOnlyList<Chunk> chunks, TimeSpan time)
    {
        var readings = Readings(chunks, time);
        var wide = chunks.Take(LocatingCaptures(chunks[0].HasPhase)..^(Tests + Repeats));
        var (receiverNoise, distortion) = SplitDisturbance(chunks);
        var state = new ApState(surface.Response, [], _ap.NoisePower)
        {
            ReceiverNoise = Power.FromWatts(receiverNoise),
            Quality = 1 / (1 + distortion),
            Probes = [.. wide.Select(chunk => reader.ToSounding(chunk, time, surface.Response))],
        };
        return new ProbeSet(state, readings[..^Repeats], chunks[0].Coherence)
        {
            Repeat = Repeats > 0 ? readings[^1] : null,
        };
    }

    /// <summary>
    /// What exceeds the elements' noise is the receiver's own, as far as the silent capture showed, and distortion
    /// beyond.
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
        var receiver = Math.Max(0, reader.SilentPower is { } silent ? silent - allOff : measured - elements);
        var excess = Math.Max(0, measured - (NoiseMargin * (elements + receiver)));
        return (receiver, signal > 0 ? excess / signal : 0);
    }
}
