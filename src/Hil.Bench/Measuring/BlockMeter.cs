using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sweeps;
using UnitsNet;

namespace Hil.Bench.Measuring;

/// <summary>
/// Measures blocks of patterns on one station: turns the table, tunes, and steps through the patterns. The caller holds
/// the station's lock on shared devices.
/// </summary>
internal sealed class BlockMeter(Station station, PatternSweep sweep)
{
    // Loading a pattern, starting a sweep and fetching it, on a typical link. Chosen by judgement, for forecasts only.
    private static readonly TimeSpan SweepOverhead = TimeSpan.FromMilliseconds(50);

    private StationGate? _gate;

    public PatternSweep Sweep => sweep;

    public bool IsGated => _gate is not null;

    public Coherence Coherence => sweep.Coherence;

    /// <summary>
    /// The factor that turns root watts into the root milliwatts that are stored. It is 1 where the scale is unknown,
    /// and for transmissions.
    /// </summary>
    private double ToStoredUnit => station.Receiver.Capabilities.LevelUnit == PowerUnit.Dbm ? Math.Sqrt(1e3) : 1;

    /// <summary>
    /// Times the station's devices and chooses how to step them. Make a new meter after changing the settling time.
    /// </summary>
    public static async Task<BlockMeter> CreateAsync(Station station, CancellationToken cancellationToken)
    {
        await station.Ports.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        await station.Tone.TuneReceiverAsync(station.Spec.Surface.Frequency, cancellationToken).ConfigureAwait(false);
        var sweep = await PatternSweep
            .CreateAsync(station.Controller, station.Receiver, station.Spec.HasTriggerCable, cancellationToken)
            .ConfigureAwait(false);
        return new BlockMeter(station, sweep);
    }

    /// <summary>From now on every reading is taken from a sweep, through this gate. Null changes nothing.</summary>
    public async Task UseGateAsync(RunContext context, GateSettings? gate, CancellationToken cancellationToken) =>
        _gate = gate is null
            ? null
            : await StationGate.PlaceAsync(context, station, this, gate, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// The time of the readings, and of the table's travel from broadside through the blocks in order.
    /// </summary>
    public TimeSpan EstimateDuration(IReadOnlyList<PlanBlock> blocks, GateSettings? gate)
    {
        static double DegreesBetween(Direction from, Direction to) =>
            double.Hypot(to.Theta.Degrees - from.Theta.Degrees, to.Phi.Degrees - from.Phi.Degrees);
        var directions = blocks.Select(block => block.Direction).ToArray();
        var degrees = directions.Prepend(Direction.Broadside).Zip(directions, DegreesBetween).Sum();
        var speed = station.Spec.Devices.GetValueOrDefault(DeviceKind.Turntable)?.Options.Speed.DegreesPerSecond
            ?? double.PositiveInfinity;
        var perReading = gate is null
            ? sweep.TimePerReading
            : SweepOverhead + TimeSpan.FromSeconds(gate.Points / station.Tone.ReceiverBandwidth.Hertz);
        return (perReading * blocks.Sum(block => block.Patterns.Count)) + TimeSpan.FromSeconds(degrees / speed);
    }

    /// <summary>Turns the table to the block's direction, and switches the tone on at its frequency.</summary>
    public async Task AimAsync(PlanBlock block, CancellationToken cancellationToken)
    {
        await station.Positioner.TurnToAsync(block.Direction, cancellationToken).ConfigureAwait(false);
        await station.Tone.SwitchOnAsync(block.Frequency, cancellationToken).ConfigureAwait(false);
    }

    public ValueTask<Chunk> MeasureAsync(ChunkKey key, PlanBlock block, CancellationToken cancellationToken) =>
        MeasureAsync([(key, block)], cancellationToken).SingleAsync(cancellationToken);

    public IAsyncEnumerable<Chunk> MeasureAsync(
        IReadOnlyList<(ChunkKey Key, PlanBlock Block)> blocks,
        CancellationToken cancellationToken
    ) =>
        _gate is null
            ? MeasureUngatedAsync(blocks, cancellationToken)
            : MeasureEachGatedAsync(blocks, cancellationToken);

    /// <summary>A chunk for each frequency, all from one gated sweep of each pattern.</summary>
    public async Task<Chunk[]> MeasureGatedAsync(
        ChunkKey key,
        PlanBlock block,
        IReadOnlyList<Frequency> frequencies,
        CancellationToken cancellationToken
    )
    {
        var gate = _gate ?? throw new InvalidOperationException("No gate has been placed.");
        var sweepKey = key with { Phase = Phase.GateSweep };
        var raw = await SweepAsync(sweepKey, block, gate.GridFor(frequencies), cancellationToken).ConfigureAwait(false);
        return gate.Apply(key, raw, frequencies);
    }

    /// <summary>
    /// A chunk for each frequency of the grid, without any gate. A receiver that cannot sweep is stepped.
    /// </summary>
    public async Task<Chunk[]> SweepAsync(
        ChunkKey key,
        PlanBlock block,
        FrequencyGrid grid,
        CancellationToken cancellationToken
    )
    {
        (ChunkKey Key, PlanBlock Block) PointAt(double hertz, int index) =>
            (key with { Index = index }, block with { Frequency = Frequency.FromHertz(hertz) });
        var points = grid.Hertz.Select(PointAt).ToArray();
        if (station.Receiver is not ISweepingReceiver analyser)
        {
            return await MeasureUngatedAsync(points, cancellationToken)
                .ToArrayAsync(cancellationToken)
                .ConfigureAwait(false);
        }

        await AimAsync(block, cancellationToken).ConfigureAwait(false);
        Task<Complex[]> ReadTraceAsync() => analyser.SweepAsync(grid, cancellationToken);
        var traces = new List<Complex[]>();
        foreach (var pattern in block.Patterns)
        {
            traces.Add(
                await station.MeasureWithPatternAsync(pattern, ReadTraceAsync, cancellationToken).ConfigureAwait(false)
            );
        }

        return
        [
            .. points.Select((point, index) => ToChunk(point.Key, point.Block, traces.Select(trace => trace[index]))),
        ];
    }

    /// <summary>
    /// A chunk for each block, in order. A block during which the generator, the switch or the table restarted is
    /// measured again.
    /// </summary>
    public async IAsyncEnumerable<Chunk> MeasureUngatedAsync(
        IReadOnlyList<(ChunkKey Key, PlanBlock Block)> blocks,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        PlanBlock? aimed = null;
        var latchCheck = new LatchCheck(station);
        var next = 0;
        while (next < blocks.Count)
        {
            var pins = blocks.Skip(next).Select(entry => entry.Block.Patterns.Select(station.ToPins).ToArray());
            var readings = sweep.MeasureAsync(pins, cancellationToken).GetAsyncEnumerator(cancellationToken);
            await using var readingsScope = readings.ConfigureAwait(false);
            for (; next < blocks.Count; next++)
            {
                var (key, block) = blocks[next];
                var isAimed =
                    aimed is not null && (aimed.Direction, aimed.Frequency).Equals((block.Direction, block.Frequency));
                if (!isAimed)
                {
                    aimed = block;
                    await AimAsync(block, cancellationToken).ConfigureAwait(false);
                    latchCheck = new LatchCheck(station);
                }

                await readings.MoveNextAsync().ConfigureAwait(false);
                if (!await station.Setup.HeldAsync(cancellationToken).ConfigureAwait(false))
                {
                    // The sweep starts again at this block.
                    break;
                }

                var chunk = ToChunk(key, block, readings.Current);
                await latchCheck
                    .RequireRepeatedAsync(block.Patterns, readings.Current, cancellationToken)
                    .ConfigureAwait(false);
                yield return chunk;
            }
        }
    }

    /// <summary>Checks readings that have just been taken, and puts them in the unit that is stored.</summary>
    public Chunk ToChunk(ChunkKey key, PlanBlock block, IEnumerable<Complex> readings) =>
        new(
            key,
            block.Patterns,
            DriverChecks.Finite(station.Receiver, [.. readings.Select(z => z * ToStoredUnit)]),
            block.Frequency
        )
        {
            Direction = block.Direction,
            Coherence = Coherence,
            RawCaptures = station.Receiver.TakeRawCapturesOf(readings),
        };

    private async IAsyncEnumerable<Chunk> MeasureEachGatedAsync(
        IReadOnlyList<(ChunkKey Key, PlanBlock Block)> blocks,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        foreach (var (key, block) in blocks)
        {
            var chunks = await MeasureGatedAsync(key, block, [block.Frequency], cancellationToken)
                .ConfigureAwait(false);
            yield return chunks[0];
        }
    }
}
