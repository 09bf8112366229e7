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
/// Measures blocks of patterns on one station: turns the table, tunes, and sweeps. The caller holds the station's turn.
/// </summary>
internal sealed class BlockMeter(Station station, PatternSweep sweep)
{
    // Loading a pattern, starting a sweep and fetching it, on a typical link.
    private static readonly TimeSpan SweepOverhead = TimeSpan.FromMilliseconds(50);

    private StationGate? _gate;

    public PatternSweep Sweep => sweep;

    public bool IsGated => _gate is not null;

    public Coherence Coherence => sweep.Coherence;

    /// <summary>Readings of power go into files as the root of milliwatts, unless their scale is unknown.</summary>
    private double Scale => station.Receiver.Capabilities.LevelUnit == PowerUnit.Dbm ? Math.Sqrt(1e3) : 1;

    /// <summary>Make a new one after changing the settling time.</summary>
    public static async Task<BlockMeter> CreateAsync(Station station, CancellationToken cancellationToken)
    {
        await station.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        await station.TuneAsync(station.Spec.Surface.Frequency, cancellationToken).ConfigureAwait(false);
        return new BlockMeter(
            station,
            await PatternSweep
                .CreateAsync(station.Controller, station.Receiver, station.Spec.HasTriggerCable, cancellationToken)
                .ConfigureAwait(false)
        );
    }

    /// <summary>From now on every reading is taken from a sweep, through this gate. Null changes nothing.</summary>
    public async Task UseGateAsync(RunContext context, GateSettings? gate, CancellationToken cancellationToken) =>
        _gate = gate is null
            ? null
            : await StationGate.PlaceAsync(context, station, this, gate, cancellationToken).ConfigureAwait(false);

    public TimeSpan Estimate(IReadOnlyList<PlanBlock> blocks, GateSettings? gate)
    {
        var degrees = blocks
            .Zip(blocks.Select(block => block.Direction).Prepend(Direction.Broadside), (to, from) =>
                double.Hypot(
                    to.Direction.Theta.Degrees - from.Theta.Degrees,
                    to.Direction.Phi.Degrees - from.Phi.Degrees
                )
            )
            .Sum();
        var speed = station.Spec.Devices.GetValueOrDefault(DeviceKind.Turntable)?.Options.Speed.DegreesPerSecond
            ?? double.PositiveInfinity;
        var perReading = gate is null
            ? sweep.TimePerReading
            : SweepOverhead + TimeSpan.FromSeconds(gate.Points / station.Bandwidth.Hertz);
        return (perReading * blocks.Sum(block => block.Patterns.Count)) + TimeSpan.FromSeconds(degrees / speed);
    }

    public async Task AimAsync(PlanBlock block, CancellationToken cancellationToken)
    {
        await station.TurnToAsync(block.Direction, cancellationToken).ConfigureAwait(false);
        await station.SwitchSourceOnAsync(block.Frequency, cancellationToken).ConfigureAwait(false);
    }

    public ValueTask<Chunk> MeasureAsync(ChunkKey key, PlanBlock block, CancellationToken cancellationToken) =>
        MeasureAsync([(key, block)], cancellationToken).SingleAsync(cancellationToken);

    public IAsyncEnumerable<Chunk> MeasureAsync(
        IReadOnlyList<(ChunkKey Key, PlanBlock Block)> blocks,
        CancellationToken cancellationToken
    ) =>
        _gate is null
            ? MeasureUngatedAsync(blocks, cancellationToken)
            : blocks
                .ToAsyncEnumerable()
                .Select(
                    async (entry, _, _) =>
                        (
                            await MeasureGatedAsync(entry.Key, entry.Block, [entry.Block.Frequency], cancellationToken)
                                .ConfigureAwait(false)
                        )[0]
                );

    /// <summary>A chunk for each frequency, all from one gated sweep of each pattern.</summary>
    public async Task<Chunk[]> MeasureGatedAsync(
        ChunkKey key,
        PlanBlock block,
        IReadOnlyList<Frequency> frequencies,
        CancellationToken cancellationToken
    )
    {
        var gate = _gate ?? throw new InvalidOperationException("No gate has been placed.");
        var raw = await SweepAsync(
                key with
                {
                    Phase = Phase.GateSweep,
                },
                block,
                gate.GridFor(frequencies),
                cancellationToken
            )
            .ConfigureAwait(false);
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
        var points = grid
            .Hertz.Select(
                (hertz, index) =>
                    (Key: key with { Index = index }, Block: block with { Frequency = Frequency.FromHertz(hertz) })
            )
            .ToArray();
        if (station.Receiver is not ISweepingReceiver analyser)
        {
            return await MeasureUngatedAsync(points, cancellationToken)
                .ToArrayAsync(cancellationToken)
                .ConfigureAwait(false);
        }

        await AimAsync(block, cancellationToken).ConfigureAwait(false);
        var traces = new List<Complex[]>();
        foreach (var pattern in block.Patterns)
        {
            traces.Add(
                await station
                    .MeasureWithPatternAsync(
                        pattern,
                        () => analyser.SweepAsync(grid, cancellationToken),
                        cancellationToken
                    )
                    .ConfigureAwait(false)
            );
        }

        return
        [
            .. points.Select((point, index) => ToChunk(point.Key, point.Block, traces.Select(trace => trace[index]))),
        ];
    }

    public async IAsyncEnumerable<Chunk> MeasureUngatedAsync(
        IReadOnlyList<(ChunkKey Key, PlanBlock Block)> blocks,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        PlanBlock? aimed = null;
        var latchCheck = new LatchCheck(station);
        for (var next = 0; next < blocks.Count;)
        {
            var pins = blocks.Skip(next).Select(entry => entry.Block.Patterns.Select(station.ToPins).ToArray());
            var readings = sweep.MeasureAsync(pins, cancellationToken).GetAsyncEnumerator(cancellationToken);
            await using var readingsScope = readings.ConfigureAwait(false);
            for (; next < blocks.Count; next++)
            {
                var (key, block) = blocks[next];
                if (aimed is null || !(aimed.Direction, aimed.Frequency).Equals((block.Direction, block.Frequency)))
                {
                    await AimAsync(aimed = block, cancellationToken).ConfigureAwait(false);
                    latchCheck = new LatchCheck(station);
                }

                await readings.MoveNextAsync().ConfigureAwait(false);
                if (!await station.SetupHeldAsync(cancellationToken).ConfigureAwait(false))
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

    public Chunk ToChunk(ChunkKey key, PlanBlock block, IEnumerable<Complex> readings) =>
        new(
            key,
            block.Patterns,
            DriverChecks.Finite(station.Receiver, [.. readings.Select(z => z * Scale)]),
            block.Frequency
        )
        {
            Direction = block.Direction,
            Coherence = Coherence,
            RawCaptures = station.RawCapturesOf(readings),
        };
}
