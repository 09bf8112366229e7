using System.Runtime.CompilerServices;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Sweeps;

namespace Hil.Bench.Calibrating;

/// <summary>Measures blocks of patterns on one station: turns the table, tunes, and sweeps. The caller holds the station's turn.</summary>
internal sealed class BlockMeter(Station station, PatternSweep sweep)
{
    public PatternSweep Sweep => sweep;

    public Coherence Coherence => sweep.Coherence;

    /// <summary>Readings of power go into files as the root of milliwatts.</summary>
    private double Scale => station.Receiver.Capabilities.HasSource ? 1 : Math.Sqrt(1e3);

    /// <summary>Make a new one after changing the settling time.</summary>
    public static async Task<BlockMeter> CreateAsync(Station station, CancellationToken cancellationToken)
    {
        await station.SelectCalibrationAntennaAsync(cancellationToken);
        await station.TuneAsync(station.Spec.Surface.Frequency, cancellationToken);
        return new BlockMeter(
            station,
            await PatternSweep.CreateAsync(station.Controller, station.Receiver, station.Spec.HasTriggerCable, cancellationToken)
        );
    }

    public TimeSpan Estimate(IReadOnlyList<PlanBlock> blocks)
    {
        var degrees = blocks
            .Zip(blocks.Select(block => block.Direction).Prepend(Direction.Broadside), (to, from) =>
                double.Hypot(to.Direction.Theta.Degrees - from.Theta.Degrees, to.Direction.Phi.Degrees - from.Phi.Degrees)
            )
            .Sum();
        var speed = station.Spec.Devices.GetValueOrDefault(DeviceKind.Turntable)?.Options.Speed.DegreesPerSecond ?? double.PositiveInfinity;
        return (sweep.TimePerReading * blocks.Sum(block => block.Patterns.Count)) + TimeSpan.FromSeconds(degrees / speed);
    }

    public async Task AimAsync(PlanBlock block, CancellationToken cancellationToken)
    {
        await (station.Turntable?.MoveToAsync(block.Direction, cancellationToken) ?? Task.CompletedTask);
        await station.IlluminateAsync(block.Frequency, cancellationToken);
    }

    public ValueTask<Chunk> MeasureAsync(ChunkKey key, PlanBlock block, CancellationToken cancellationToken) =>
        MeasureAsync([(key, block)], cancellationToken).SingleAsync(cancellationToken);

    public async IAsyncEnumerable<Chunk> MeasureAsync(
        IReadOnlyList<(ChunkKey Key, PlanBlock Block)> blocks,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        PlanBlock? aimed = null;
        for (var next = 0; next < blocks.Count;)
        {
            var pins = blocks.Skip(next).Select(entry => entry.Block.Patterns.Select(station.ToPins).ToArray());
            await using var readings = sweep.MeasureAsync(pins, cancellationToken).GetAsyncEnumerator(cancellationToken);
            for (; next < blocks.Count; next++)
            {
                var (key, block) = blocks[next];
                if (aimed is null || !(aimed.Direction, aimed.Frequency).Equals((block.Direction, block.Frequency)))
                {
                    await AimAsync(aimed = block, cancellationToken);
                }

                await readings.MoveNextAsync();
                if (!await station.ToneHeldAsync(cancellationToken))
                {
                    // The sweep starts again at this block.
                    break;
                }

                yield return ToChunk(key, block, readings.Current);
            }
        }
    }

    public Chunk ToChunk(ChunkKey key, PlanBlock block, IEnumerable<System.Numerics.Complex> readings) =>
        new(key, block.Patterns, [.. readings.Select(z => z * Scale)], block.Frequency) { Direction = block.Direction, Coherence = Coherence };
}
