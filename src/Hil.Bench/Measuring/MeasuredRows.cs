using Hil.Bench.Files;
using Hil.Bench.Procedures;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Bench.Measuring;

/// <summary>
/// The readings of a <see cref="SurfaceProcedure"/> as rows: in the order asked for, each pattern at all its
/// frequencies.
/// </summary>
internal static class MeasuredRows
{
    /// <summary>The AP that the run measured; null when it has measured nothing yet.</summary>
    public static int? ApOf(StoredRun run) =>
        run.Groups().Where(group => group.Phase == Phase.Measurement).Min(group => (int?)group.Ap);

    public static IEnumerable<Chunk> ChunksOf(StoredRun run) =>
        ApOf(run) is { } ap ? run.Chunks(Phase.Measurement, ap) : [];

    public static IEnumerable<Reading> Of(IEnumerable<Chunk> chunks) =>
        RowPositions(chunks).Select(row => ReadingOf(row.Chunk, row.Index));

    /// <summary>For each row, its chunk and the index of its reading there. One block is in memory at a time.</summary>
    public static IEnumerable<(Chunk Chunk, int Index)> RowPositions(IEnumerable<Chunk> chunks)
    {
        foreach (var block in Blocks(chunks))
        {
            for (var index = 0; index < block[0].Patterns.Count; index++)
            {
                foreach (var chunk in block)
                {
                    yield return (chunk, index);
                }
            }
        }
    }

    /// <summary>Writes a measurement file, as <c>hil fit</c> reads it, streamed from the store.</summary>
    public static void Write(StoredRun run, TextWriter writer)
    {
        var ap = ApOf(run)
            ?? throw new InputException($"Run {run.Id} has measured nothing yet; hil resume continues it.");
        var bench = BenchFile.Of(run);
        var station = bench.StationOf(ap);
        var conditions = run.ChunkTable.DistinctConditions(Phase.Measurement, ap);
        var hasSeveralPorts = conditions.DistinctBy(condition => condition.Port ?? station.CalibrationPort).Count() > 1;
        if (hasSeveralPorts || conditions.Any(condition => !condition.HasDirection))
        {
            throw new InputException(
                $"Run {run.Id} has readings on several ports or without a direction, "
                    + "which a measurement file cannot hold; hil runs export --format csv gives them all."
            );
        }

        var coherence = conditions.Min(condition => condition.Coherence);
        var rows = new MeasurementWriter(writer, station.Mount, coherence != Coherence.PowerOnly)
        {
            HasDistance = bench.SourceDistance is not null,
            HasFrequency = true,
            Unit = new ReadingUnits(run, bench).PowerUnitOf(ap),
            HasPhaseGroups = coherence == Coherence.WithinCapture,
        };
        rows.WriteHeader(station.Surface.ElementCount);
        foreach (var reading in Of(run.Chunks(Phase.Measurement, ap)))
        {
            rows.Write(reading with { Distance = bench.SourceDistance });
        }
    }

    /// <summary>Groups neighbouring chunks of one step: the same patterns, with a chunk for each frequency.</summary>
    private static IEnumerable<List<Chunk>> Blocks(IEnumerable<Chunk> chunks)
    {
        List<Chunk> block = [];
        foreach (var chunk in chunks)
        {
            if (block.Count > 0 && chunk.Key.Step != block[0].Key.Step)
            {
                yield return block;
                block = [];
            }

            block.Add(chunk);
        }

        if (block.Count > 0)
        {
            yield return block;
        }
    }

    // A fit takes each frequency alone, so the block's number tells its captures apart.
    private static Reading ReadingOf(Chunk chunk, int index) =>
        new(chunk.Patterns[index], chunk.Direction ?? Direction.Broadside, chunk.Readings[index])
        {
            Frequency = chunk.Frequency,
            PhaseGroup = chunk.Coherence == Coherence.WithinCapture ? chunk.Key.Step : 0,
        };
}
