using System.Numerics;
using System.Runtime.CompilerServices;
using Hil.Bench.Calibrating;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Measuring;

/// <summary>
/// Measures batches on one station and commits them block by block. Blocks are numbered in the order asked for, and one
/// that the run already holds is read from the store instead.
/// </summary>
internal sealed class BatchRecorder(RunContext context, Station station, GateSettings? gate)
{
    // These bound what an interruption loses, where each pattern needs its own exchanges or its own sweep.
    private const int LargestPointBlock = 64;
    private const int LargestSweptBlock = 16;
    private const int MostReadingsInABlock = 1 << 17;

    // Retuning costs about as much as this many patterns do when each is loaded and swept on its own.
    private const int PatternsPerRetune = 4;

    private readonly RepeatCheck _repeat = new(context, station);
    private readonly int _ap = station.Spec.Ap;
    private BlockMeter? _meter;

    private int _step;
    private long _done;
    private bool _isLive;

    public long ExpectedReadings { get; set; }

    private BlockMeter Meter => _meter ?? throw new InvalidOperationException("The recorder has not been prepared.");

    /// <summary>
    /// Has the instruments try the frequencies, so that they can refuse before anything moves. Then places any gate.
    /// </summary>
    public async Task PrepareAsync(IReadOnlyList<Frequency> extremes, CancellationToken cancellationToken)
    {
        await station.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        var swept = extremes.Count > 0 ? gate?.Around(extremes) : null;
        foreach (
            var frequency in swept is null
                ? extremes.Distinct()
                : [Frequency.FromHertz(swept.Start), Frequency.FromHertz(swept.Stop)]
        )
        {
            await station.SwitchSourceOnAsync(frequency, cancellationToken).ConfigureAwait(false);
        }

        await Settling.RestoreAsync(station, context.UseCalibration(station), cancellationToken).ConfigureAwait(false);
        await CreateMeterAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Where no calibration has the settling time, tests the wait, and measures the time if that is too short. Call it
    /// before the first batch.
    /// </summary>
    public async Task MeasureSettlingAsync(Direction direction, CancellationToken cancellationToken)
    {
        if (context.Run.Calibration(_ap)?.Conditions.ContainsKey(Settling.Condition) == true)
        {
            return;
        }

        var pace = context.Run.Pace(_ap);
        if (pace is null)
        {
            var surface = station.Spec.Surface;
            var beam = CalibrationPlan.Reference(surface, direction, station.Controller.Capabilities.HighestLevel);
            var block = new PlanBlock(direction, surface.Frequency, [beam], []);
            var settling = await SettlingTest
                .PassesAsync(context, Meter, station, block, cancellationToken)
                .ConfigureAwait(false)
                ? station.Controller.Capabilities.Settling
                : await Settling.MeasureAsync(context, Meter, station, block, cancellationToken).ConfigureAwait(false);
            pace = new SweepPace(settling, Meter.Sweep.LargestBlock);
            context.Journal.Add(_ap, pace);
        }

        if (pace.Settling != station.Controller.Capabilities.Settling)
        {
            await station.Controller.SetSettlingAsync(pace.Settling, cancellationToken).ConfigureAwait(false);
            await CreateMeterAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Within a block, the chunks come in the order of the batch's frequencies.</summary>
    public async IAsyncEnumerable<Chunk> MeasureAsync(
        PatternBatch batch,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        var frequencies = batch.Frequencies is [] ? [station.Spec.Surface.Frequency] : batch.Frequencies;
        var sweeps =
            station.Receiver is ISweepingReceiver
            && (!Meter.Sweep.UsesLists || batch.Patterns.Count <= PatternsPerRetune * frequencies.Count);
        var grid = sweeps ? FrequencyGrid.Through(frequencies) : null;
        var isSwept = Meter.IsGated || grid is not null;
        var parts = Split(batch, frequencies, isSwept);

        var replayed = 0;
        for (; replayed < parts.Length && Replay(parts[replayed].Key, parts[replayed].Block) is { } stored; replayed++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            yield return Count(stored);
        }

        if (replayed == parts.Length)
        {
            yield break;
        }

        await GoLiveAsync(batch.Port, cancellationToken).ConfigureAwait(false);
        var live = isSwept
            ? SweepAsync(parts[replayed..], frequencies, grid, cancellationToken)
            : Meter.MeasureAsync(parts[replayed..], cancellationToken).Select(chunk => new[] { chunk });
        await foreach (var together in live.ConfigureAwait(false))
        {
            var chunks = Array.ConvertAll(together, chunk => Count(chunk with { Port = batch.Port }));
            context.Journal.Add(chunks);
            context.Report(new ReadingsTaken(context.Run.Id, _done, ExpectedReadings));
            foreach (var chunk in chunks)
            {
                yield return chunk;
            }
        }
    }

    /// <summary>One pattern, without a list, and without moving the table. The pattern stays latched.</summary>
    /// <param name="direction">Where the table stands, if that is known.</param>
    public async Task<Chunk> ReadOneAsync(
        Pattern pattern,
        Direction? direction,
        Frequency frequency,
        CancellationToken cancellationToken
    )
    {
        var block = new PlanBlock(direction ?? Direction.Broadside, frequency, [pattern], []);
        var key = new ChunkKey(Phase.Measurement, _ap, _step++);
        await station.SelectAsync(null, cancellationToken).ConfigureAwait(false);
        await station.SwitchSourceOnAsync(frequency, cancellationToken).ConfigureAwait(false);
        Complex reading;
        do
        {
            reading = await station.ReadAsync(pattern, cancellationToken).ConfigureAwait(false);
        } while (!await station.SetupHeldAsync(cancellationToken).ConfigureAwait(false));

        var chunk = Meter.ToChunk(key, block, [reading]) with
        {
            Direction = direction,
            Coherence = Meter.Coherence == Coherence.Throughout ? Coherence.Throughout : Coherence.PowerOnly,
        };
        context.Journal.Add(chunk);
        if (direction is null)
        {
            context.Note(
                $"{station.Spec.Name}: the table did not know its position, so some readings have no direction.",
                warning: true
            );
        }

        return chunk;
    }

    /// <summary>
    /// Measures the strongest reading so far again, and says how it has changed. Gives the noise power of a reading.
    /// </summary>
    public async Task<double?> CheckDriftAsync(CancellationToken cancellationToken)
    {
        await station.SelectAsync(_repeat.Port, cancellationToken).ConfigureAwait(false);
        return await _repeat.AtEndAsync(Meter, _step, cancellationToken).ConfigureAwait(false);
    }

    private async Task CreateMeterAsync(CancellationToken cancellationToken)
    {
        _meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);
        await _meter.UseGateAsync(context, gate, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>A part is one block at one frequency.</summary>
    private (ChunkKey Key, PlanBlock Block)[] Split(
        PatternBatch batch,
        IReadOnlyList<Frequency> frequencies,
        bool isSwept
    )
    {
        var largest = Meter.Sweep.UsesLists ? Meter.Sweep.LargestBlock : LargestPointBlock;
        var size = Math.Clamp(
            MostReadingsInABlock / frequencies.Count,
            1,
            isSwept ? Math.Min(LargestSweptBlock, largest) : largest
        );
        var direction = batch.Direction ?? context.Bench.RestingDirection(station.Spec);
        var parts = new List<(ChunkKey, PlanBlock)>();
        foreach (var patterns in batch.Patterns.Chunk(size))
        {
            var step = _step++;
            parts.AddRange(
                frequencies.Select(
                    (frequency, index) =>
                        (
                            new ChunkKey(Phase.Measurement, _ap, step, index),
                            new PlanBlock(direction, frequency, patterns, [])
                        )
                )
            );
        }

        return [.. parts];
    }

    private Chunk? Replay(ChunkKey key, PlanBlock block)
    {
        var stored = _isLive ? null : context.Run.ChunkAt(key);
        if (stored is not null && !(stored.Patterns.SequenceEqual(block.Patterns) && IsAt(stored, block)))
        {
            throw new ProcedureException(
                Invariant($"{station.Spec.Name}: stored block {key.Step} is not ")
                    + "what the procedure asks for now, so the run cannot go on. "
                    + "Its readings are kept, and hil runs export gives them."
            );
        }

        return stored;
    }

    private static bool IsAt(Chunk stored, PlanBlock block) =>
        Math.Abs(stored.Frequency.Hertz - block.Frequency.Hertz) <= 1
        && stored.Direction is { } direction
        && double.Hypot(direction.U - block.Direction.U, direction.V - block.Direction.V) < 1e-9;

    private async Task GoLiveAsync(int? port, CancellationToken cancellationToken)
    {
        if (!_isLive && _done > 0)
        {
            await station.SelectAsync(_repeat.Port, cancellationToken).ConfigureAwait(false);
            await _repeat.AfterPauseAsync(Meter, _step, cancellationToken).ConfigureAwait(false);
        }

        _isLive = true;
        await station.SelectAsync(port, cancellationToken).ConfigureAwait(false);
    }

    private async IAsyncEnumerable<Chunk[]> SweepAsync(
        (ChunkKey Key, PlanBlock Block)[] parts,
        IReadOnlyList<Frequency> frequencies,
        FrequencyGrid? grid,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        foreach (var (key, block) in parts.Where(part => part.Key.Index == 0))
        {
            yield return await (
                Meter.IsGated
                    ? Meter.MeasureGatedAsync(key, block, frequencies, cancellationToken)
                    : Meter.SweepAsync(key, block, grid!, cancellationToken)
            ).ConfigureAwait(false);
        }
    }

    private Chunk Count(Chunk chunk)
    {
        _done += chunk.Readings.Count;
        _repeat.Consider(chunk);
        return chunk;
    }
}
