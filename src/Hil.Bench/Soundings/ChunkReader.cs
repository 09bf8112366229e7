using System.Numerics;
using Hil.Association;
using Hil.Association.Estimation;
using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Pilots;
using Hil.Core.Responses;
using Hil.Core.Surfaces;
using MathNet.Numerics;

namespace Hil.Bench.Soundings;

/// <summary>
/// Turns one AP's stored chunks into effective channels. It touches no device, so a stored run reads the same as a
/// live one.
/// </summary>
internal sealed class ChunkReader
{
    private readonly BenchFile _bench;
    private readonly int _ap;
    private readonly StreamLayout _streams;
    private readonly double? _rangeGain;
    private readonly double _toneVariance;

    public ChunkReader(BenchFile bench, StoredRun run, int ap)
    {
        _bench = bench;
        _ap = ap;
        _streams = new StreamLayout(bench.Scenario.Uavs);
        var station = bench.StationOf(ap);
        var noise = run.ChunkAt(new ChunkKey(Phase.Noise, station.Ap, 0));
        SilentPower = noise?.Disturbance;
        _toneVariance = noise is { Readings.Count: > 1 } ? VarianceOfRepeats(noise.Readings) : 0;
        _rangeGain = run.ChunkAt(new ChunkKey(Phase.RangeGain, station.Ap, 0)) is { } range
            ? RangeGain(station.Surface, range)
            : null;
    }

    /// <summary>
    /// What the receiver showed with the UAVs silent and every element off; null where that was not measured.
    /// </summary>
    public double? SilentPower { get; }

    /// <summary>
    /// The scenario's noise at the elements, as the pattern passes it on: noise power x sum |weight|^2, in watts.
    /// </summary>
    public double ElementNoise(SurfaceResponse response, Pattern pattern) =>
        (double)_bench.Scenario.AccessPoints[_ap].NoisePower.Watts
        * response.Weights(pattern).Sum(weight => weight.Power());

    /// <summary>
    /// A tone says nothing of the noise that the data would meet, so there the scenario's stands in.
    /// </summary>
    public Sounding ToSounding(Chunk chunk, TimeSpan time, SurfaceResponse response) =>
        new(Channels(chunk, time), chunk.Disturbance ?? ElementNoise(response, chunk.Patterns[0]));

    public ChannelReading ToReading(Chunk chunk, TimeSpan time)
    {
        // A least-squares estimate from N pilots of power P has the variance disturbance / (N P).
        var pilotVariance = chunk.Disturbance / PilotFrame.PilotsFor(_streams.StreamCount) / _streams.Watts.Average();
        return new ChannelReading(chunk.Patterns[0], Channels(chunk, time), pilotVariance ?? _toneVariance)
        {
            Time = time,
        };
    }

    /// <summary>
    /// Half the mean squared difference of successive readings (von Neumann's estimator), which slow drift hardly
    /// enters.
    /// </summary>
    private static double VarianceOfRepeats(IReadOnlyList<Complex> repeats) =>
        repeats.Zip(repeats.Skip(1), (before, after) => (after - before).Power()).Average() / 2;

    /// <summary>
    /// The amplitude gain between source and surface: the root of the measured over the nominal power of random
    /// patterns. It sets only the level against the noise.
    /// </summary>
    private static double RangeGain(Surface surface, Chunk range)
    {
        var nominal = SurfaceResponse.Nominal(surface);
        return Math.Sqrt(
            range.Readings.Sum(z => z.Power())
                / range.Patterns.Sum(pattern => nominal.Predict(pattern, Direction.Broadside).Power())
        );
    }

    private Complex[] Channels(Chunk chunk, TimeSpan time)
    {
        if (_rangeGain is { } gain)
        {
            // A turntable gives only the direction. Path loss, shadowing and phase are the scenario's.
            var waves = HallChannel.At(_bench.Scenario, time).ArrivalsAt(_ap);
            return [.. chunk.Readings.Select((z, stream) => gain > 0 ? z * waves[stream].Amplitude / gain : 0)];
        }

        // A tone's readings are transmissions already. Those of pilots include the stream's amplitude.
        var isTone = chunk.Disturbance is null;
        return [.. chunk.Readings.Select((z, stream) => isTone ? z : z / Math.Sqrt(_streams.Watts[stream]))];
    }
}
