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
    // They were chosen by judgement.
    private const int LargestPointBlock = 64;
    private const int LargestSweptBlock = 16;
    private const int MostReadingsInABlock = 1 << 17;

    // Retuning costs about as much as this many patterns do when each is loaded and swept on its own.
    private const int PatternsPerRetune = 4;

    // How closely a stored block must match the one that is asked for. Both allow only for rounding.
    private const double FrequencyToleranceHertz = 1;
    private const double DirectionCosineTolerance = 1e-9;

    private readonly RepeatCheck _repeatCheck = new(context, station);
    private readonly int _ap = station.Spec.Ap;
    private BlockMeter? _meter;

    private int _nextStep;
    private long _readingsDone;
    private bool _hasLeftStore;

    /// <summary>About how many readings the run will take, for progress reports.</summary>
    public long ExpectedReadings { get; set; }

    private BlockMeter Meter => _meter ?? throw new InvalidOperationException("The recorder has not been prepared.");

    /// <summary>
    /// Has the instruments try the frequencies, so that they can refuse before anything moves. Then places any gate.
    /// </summary>
    public async Task PrepareAsync(IReadOnlyList<Frequency> extremes, CancellationToken cancellationToken)
    {
        await station.Ports.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        var swept = extremes.Count > 0 ? gate?.SweepAround(extremes) : null;
        var trials = swept is null
            ? extremes.Distinct()
            : [Frequency.FromHertz(swept.Start), Frequency.FromHertz(swept.Stop)];
        foreach (var frequency in trials)
        {
            await station.Tone.SwitchOnAsync(frequency, cancellationToken).ConfigureAwait(false);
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
        if (context.Run.Calibration(_ap)?.Conditions.ContainsKey(Settling.ConditionKey) == true)
        {
            return;
        }

        var timing = context.Run.SweepTimingOf(_ap);
        if (timing is null)
        {
            var surface = station.Spec.Surface;
            var beam = CalibrationPlan.Reference(surface, direction, station.Controller.Capabilities.HighestLevel);
            var block = new PlanBlock(direction, surface.Frequency, [beam], []);
            var settling = station.Controller.Capabilities.Settling;
            if (
                !await SettlingTest.PassesAsync(context, Meter, station, block, cancellationToken).ConfigureAwait(false)
            )
            {
                settling = await Settling
                    .MeasureAsync(context, Meter, station, block, cancellationToken)
                    .ConfigureAwait(false);
            }

            timing = new SweepTiming(settling, Meter.Sweep.LargestBlock);
            context.Journal.Add(_ap, timing);
        }

        if (timing.Settling != station.Controller.Capabilities.Settling)
        {
            await station.Controller.SetSettlingAsync(timing.Settling, cancellationToken).ConfigureAwait(false);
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
        var sweepingIsFaster = !Meter.Sweep.UsesLists || batch.Patterns.Count <= PatternsPerRetune * frequencies.Count;
        var sweepsFrequency = station.Receiver is ISweepingReceiver && sweepingIsFaster;
        var grid = sweepsFrequency ? FrequencyGrid.Through(frequencies) : null;
        var isSwept = Meter.IsGated || grid is not null;
        var parts = Split(batch, frequencies, isSwept);

        var replayed = 0;
        while (replayed < parts.Length && FindStored(parts[replayed].Key, parts[replayed].Block) is { } stored)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Account(stored);
            yield return stored;
            replayed++;
        }

        if (replayed == parts.Length)
        {
            yield break;
        }

        await BeginMeasuringAsync(batch.Port, cancellationToken).ConfigureAwait(false);
        var live = isSwept
            ? SweepAsync(parts[replayed..], frequencies, grid, cancellationToken)
            : Meter.MeasureAsync(parts[replayed..], cancellationToken).Select(chunk => new[] { chunk });
        await foreach (var together in live.ConfigureAwait(false))
        {
            var chunks = Array.ConvertAll(together, chunk => chunk with { Port = batch.Port });
            Array.ForEach(chunks, Account);
            context.Journal.Add(chunks);
            context.Report(new ReadingsTaken(context.Run.Id, _readingsDone, ExpectedReadings));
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
        var key = new ChunkKey(Phase.Measurement, _ap, _nextStep++);
        await station.Ports.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
        await station.Tone.SwitchOnAsync(frequency, cancellationToken).ConfigureAwait(false);
        Complex reading;
        do
        {
            reading = await station.ReadAsync(pattern, cancellationToken).ConfigureAwait(false);
        } while (!await station.Setup.HeldAsync(cancellationToken).ConfigureAwait(false));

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
        await station.Ports.SelectAsync(_repeatCheck.Port, cancellationToken).ConfigureAwait(false);
        return await _repeatCheck.AtEndAsync(Meter, _nextStep, cancellationToken).ConfigureAwait(false);
    }

    private async Task CreateMeterAsync(CancellationToken cancellationToken)
    {
        _meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);
        await _meter.UseGateAsync(context, gate, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Cuts a batch into parts, each of which is one block of its patterns at one frequency.</summary>
    private (ChunkKey Key, PlanBlock Block)[] Split(
        PatternBatch batch,
        IReadOnlyList<Frequency> frequencies,
        bool isSwept
    )
    {
        var largest = Meter.Sweep.UsesLists ? Meter.Sweep.LargestBlock : LargestPointBlock;
        if (isSwept)
        {
            largest = Math.Min(LargestSweptBlock, largest);
        }

        var size = Math.Clamp(MostReadingsInABlock / frequencies.Count, 1, largest);
        var direction = batch.Direction ?? context.Bench.RestingDirection(station.Spec);
        var parts = new List<(ChunkKey, PlanBlock)>();
        foreach (var patterns in batch.Patterns.Chunk(size))
        {
            var step = _nextStep++;
            foreach (var (index, frequency) in frequencies.Index())
            {
                var key = new ChunkKey(Phase.Measurement, _ap, step, index);
                parts.Add((key, new PlanBlock(direction, frequency, patterns, [])));
            }
        }

        return [.. parts];
    }

    /// <summary>The run's chunk for this block; null if it has none, or once anything has been measured anew.</summary>
    private Chunk? FindStored(ChunkKey key, PlanBlock block)
    {
        var stored = _hasLeftStore ? null : context.Run.ChunkAt(key);
        if (stored is not null && !Matches(stored, block))
        {
            throw new ProcedureException(
                Invariant($"{station.Spec.Name}: stored block {key.Step} is not what the procedure asks for now, ")
                    + "so the run cannot go on. "
                    + "Its readings are kept, and hil runs export gives them."
            );
        }

        return stored;
    }

    private static bool Matches(Chunk stored, PlanBlock block) =>
        stored.Patterns.SequenceEqual(block.Patterns)
        && Math.Abs(stored.Frequency.Hertz - block.Frequency.Hertz) <= FrequencyToleranceHertz
        && stored.Direction is { } direction
        && double.Hypot(direction.U - block.Direction.U, direction.V - block.Direction.V) < DirectionCosineTolerance;

    /// <summary>Selects the port. A resumed run first checks how far the bench drifted during the pause.</summary>
    private async Task BeginMeasuringAsync(int? port, CancellationToken cancellationToken)
    {
        if (!_hasLeftStore && _readingsDone > 0)
        {
            await station.Ports.SelectAsync(_repeatCheck.Port, cancellationToken).ConfigureAwait(false);
            await _repeatCheck.AfterPauseAsync(Meter, _nextStep, cancellationToken).ConfigureAwait(false);
        }

        _hasLeftStore = true;
        await station.Ports.SelectAsync(port, cancellationToken).ConfigureAwait(false);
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
            var measuring = Meter.IsGated
                ? Meter.MeasureGatedAsync(key, block, frequencies, cancellationToken)
                : Meter.SweepAsync(key, block, grid!, cancellationToken);
            yield return await measuring.ConfigureAwait(false);
        }
    }

    /// <summary>Adds a chunk, stored or new, to the progress and to the search for the strongest reading.</summary>
    private void Account(Chunk chunk)
    {
        _readingsDone += chunk.Readings.Count;
        _repeatCheck.Consider(chunk);
    }
}
