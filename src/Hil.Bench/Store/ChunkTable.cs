using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Microsoft.Data.Sqlite;
using UnitsNet;

namespace Hil.Bench.Store;

/// <summary>
/// Writes and reads the store's table of chunks. Sequences are read a little at a time, so that memory stays flat and a
/// recording is never held up.
/// </summary>
internal sealed class ChunkTable(Database database, string runId)
{
    private const int PageSize = 32;

    private const string SelectChunks =
        "SELECT rowid, phase, ap, step, idx, taken, frequency_hz, theta_deg, phi_deg, "
        + "coherence, disturbance, patterns, elements, bits, levels, readings, port FROM chunks";

    private const string OfPhaseAndAp = "WHERE run = ?1 AND phase = ?2 AND ap = ?3";

    /// <param name="taken">The time, as <see cref="RunStore.Now"/> writes it.</param>
    public void Insert(Chunk chunk, string taken)
    {
        var (levels, bits) = ChunkEncoding.Pack(chunk.Patterns);
        var key = chunk.Key;
        database.Execute(
            "INSERT INTO chunks VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17)",
            [
                runId,
                (int)key.Phase,
                key.Ap,
                key.Step,
                key.Index,
                taken,
                chunk.Frequency.Hertz,
                chunk.Direction?.Theta.Degrees,
                chunk.Direction?.Phi.Degrees,
                chunk.Coherence.ToString(),
                chunk.Disturbance,
                chunk.Patterns.Count,
                chunk.Patterns[0].Count,
                bits,
                levels,
                ChunkEncoding.ToBytes(chunk.Readings),
                chunk.Port,
            ]
        );
    }

    /// <summary>Every chunk of the run, in the order in which they were committed.</summary>
    public IEnumerable<Chunk> All()
    {
        const string Sql = $"{SelectChunks} WHERE run = ?1 AND rowid > ?2 ORDER BY rowid LIMIT ?3";
        var lastRowId = 0L;
        while (true)
        {
            var page = database.Query(
                Sql,
                row => (RowId: row.GetInt64(0), Chunk: ReadChunk(row)),
                runId,
                lastRowId,
                PageSize
            );
            if (page.Count == 0)
            {
                yield break;
            }

            foreach (var (_, chunk) in page)
            {
                yield return chunk;
            }

            lastRowId = page[^1].RowId;
        }
    }

    /// <summary>The chunks of one phase at one AP, in the order in which they were committed.</summary>
    public IEnumerable<Chunk> Of(Phase phase, int ap)
    {
        const string Sql = $"SELECT rowid FROM chunks INDEXED BY chunks_by_key {OfPhaseAndAp}";
        var rowIds = database.Query(Sql, row => row.GetInt64(0), runId, (int)phase, ap);
        return rowIds.Order().Select(rowId => database.Query($"{SelectChunks} WHERE rowid = ?1", ReadChunk, rowId)[0]);
    }

    /// <summary>The newest chunk with this key; null if there is none.</summary>
    public Chunk? Find(ChunkKey key)
    {
        const string Sql = $"{SelectChunks} {OfPhaseAndAp} AND step = ?4 AND idx = ?5 ORDER BY rowid DESC LIMIT 1";
        return database.Query(Sql, ReadChunk, runId, (int)key.Phase, key.Ap, key.Step, key.Index).FirstOrDefault();
    }

    /// <summary>The sizes for each phase and AP, without reading any chunk.</summary>
    public IReadOnlyList<ChunkGroup> Groups()
    {
        // A reading is two doubles, or 16 bytes.
        const string Sql =
            "SELECT phase, ap, count(*), sum(patterns), sum(length(readings)) / 16, max(elements), max(bits) "
            + "FROM chunks WHERE run = ?1 GROUP BY phase, ap";
        static ChunkGroup ReadGroup(SqliteDataReader row) =>
            new(
                (Phase)row.GetInt32(0),
                Ap: row.GetInt32(1),
                Chunks: row.GetInt32(2),
                Patterns: row.GetInt64(3),
                Readings: row.GetInt64(4),
                Elements: row.GetInt32(5),
                Bits: row.GetInt32(6)
            );
        return database.Query(Sql, ReadGroup, runId);
    }

    /// <summary>The different conditions among the chunks of one phase at one AP, without decoding any chunk.</summary>
    public IReadOnlyList<ChunkConditions> DistinctConditions(Phase phase, int ap)
    {
        const string Sql = $"SELECT DISTINCT coherence, port, theta_deg IS NOT NULL FROM chunks {OfPhaseAndAp}";
        static ChunkConditions ReadConditions(SqliteDataReader row) =>
            new(
                Enum.Parse<Coherence>(row.GetString(0)),
                Port: row.IsDBNull(1) ? null : row.GetInt32(1),
                HasDirection: row.GetBoolean(2)
            );
        return database.Query(Sql, ReadConditions, runId, (int)phase, ap);
    }

    /// <summary>Reads a row of <see cref="SelectChunks"/>, whose columns count from 0.</summary>
    private static Chunk ReadChunk(SqliteDataReader row)
    {
        var key = new ChunkKey(
            (Phase)row.GetInt32(1),
            Ap: row.GetInt32(2),
            Step: row.GetInt32(3),
            Index: row.GetInt32(4)
        );
        var patterns = ChunkEncoding.Unpack(
            row.GetFieldValue<byte[]>(14),
            bits: row.GetInt32(13),
            patternCount: row.GetInt32(11),
            elementCount: row.GetInt32(12)
        );
        var readings = ChunkEncoding.ToReadings(row.GetFieldValue<byte[]>(15));
        return new Chunk(key, patterns, readings, Frequency.FromHertz(row.GetDouble(6)))
        {
            Taken = RunStore.ReadTime(row, 5),
            Direction = row.IsDBNull(7) ? null : Direction.FromDegrees(row.GetDouble(7), row.GetDouble(8)),
            Coherence = Enum.Parse<Coherence>(row.GetString(9)),
            Disturbance = row.IsDBNull(10) ? null : row.GetDouble(10),
            Port = row.IsDBNull(16) ? null : row.GetInt32(16),
        };
    }
}
