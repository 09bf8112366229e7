using System.Numerics;
using Hil.Association;
using Hil.Association.Estimation;
using Hil.Bench.Running;
using Hil.Bench.Soundings;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using MathNet.Numerics;
using UnitsNet;

namespace Hil.Bench.Flights;

/// <summary>What one AP's probe says of the hall. Directions come from the flight plan or the sweep; strengths come only from readings.</summary>
internal sealed class ApEstimator(AccessPoint ap, int index, SurfaceKnowledge surface, ChunkReader reader, RunSettings settings)
{
    /// <summary>A noise power is estimated to about 3%. An excess under three times that is no sign of distortion.</summary>
    private const double NoiseMargin = 1.1;

    public SurfaceKnowledge Surface => surface;

    public ChunkReader Reader => reader;

    public ApState Absent => new(surface.Response, [], ap.NoisePower) { Available = false };

    /// <param name="chunks">The sweep, if there is one, and then the probe.</param>
    /// <param name="plan">The channel without shadowing: at <paramref name="time"/>, and then at the later moments.</param>
    public ApState Estimate(IReadOnlyList<Chunk> chunks, TimeSpan time, IReadOnlyList<HallChannel> plan, CancellationToken cancellationToken)
    {
        var (phase, planned) = (chunks[0].Coherence, plan[0].ArrivalsAt(index));
        ChannelReading[] readings = [.. chunks.Select(chunk => reader.ToReading(chunk, time))];
        var fit = settings.Locate
            ? ArrivalEstimator.Locate(surface.Response, readings, phase, cancellationToken)
            : ArrivalEstimator.Amplitudes(surface.Response, readings, phase, planned);
        var arrivals = phase == Coherence.PowerOnly && !settings.Locate ? WithPlannedPhases(fit.Arrivals, planned) : fit.Arrivals;
        var (receiverNoise, distortion) = SplitDisturbance(chunks);
        return new ApState(surface.Response, arrivals, ap.NoisePower)
        {
            ReceiverNoise = Power.FromWatts(receiverNoise),
            Quality = 1 / (1 + distortion),
            Uncertainty = Math.Min(1, Math.Max(surface.Uncertainty ?? 0, fit.ModelError ?? 0)),
            LaterArrivals = [.. plan.Skip(1).Select(later => Carry(arrivals, planned, later.ArrivalsAt(index)))],
            Probes = [.. chunks.Skip(settings.SweepLength(chunks[0].HasPhase)).Select(chunk => reader.ToSounding(chunk, time, surface.Response))],
        };
    }

    private static Arrival[] WithPlannedPhases(IReadOnlyList<Arrival> measured, IReadOnlyList<Arrival> planned) =>
        [
            .. measured.Zip(planned, (wave, plan) =>
                wave with
                {
                    Amplitude = Complex.FromPolarCoordinates(wave.Amplitude.Magnitude, plan.Amplitude.Phase),
                }
            ),
        ];

    /// <summary>The measured waves, moved along the flight plan.</summary>
    private static Arrival[] Carry(IReadOnlyList<Arrival> measured, IReadOnlyList<Arrival> now, IReadOnlyList<Arrival> later) =>
        [.. later.Select((wave, s) => wave with { Amplitude = measured[s].Amplitude * wave.Amplitude / now[s].Amplitude })];

    /// <summary>Whatever exceeds the elements' noise is the receiver's own, as far as the silent capture showed, and distortion beyond that.</summary>
    private (double ReceiverNoise, double Distortion) SplitDisturbance(IReadOnlyList<Chunk> chunks)
    {
        if (chunks[0].Disturbance is null)
        {
            return (0, 0);
        }

        var measured = chunks.Average(chunk => chunk.Disturbance ?? 0);
        var elements = chunks.Average(chunk => reader.ElementNoise(surface.Response, chunk.Patterns[0]));
        var signal = chunks.Average(chunk => chunk.Readings.Sum(z => z.Power()));
        var receiver = Math.Max(
            0,
            reader.SilentPower is { } silent
                ? silent - reader.ElementNoise(surface.Response, Pattern.Uniform(ap.Surface.ElementCount, 0))
                : measured - elements
        );
        return (receiver, signal > 0 ? Math.Max(0, measured - (NoiseMargin * (elements + receiver))) / signal : 0);
    }
}
