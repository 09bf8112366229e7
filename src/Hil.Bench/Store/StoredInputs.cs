using Hil.Bench.Procedures;
using Hil.Core.Surfaces;
using Microsoft.Data.Sqlite;
using UnitsNet;

namespace Hil.Bench.Store;

/// <summary>The patterns that a user gave to a run, kept so that a resume needs no file.</summary>
internal static class StoredInputs
{
    // Other processes wait for the store during a commit, so a long list takes several.
    private const int MostLevelsInACommit = 1 << 21;
    private const int MostBatchesInACommit = 4096;

    public static void Write(Database database, string run, IEnumerable<PatternBatch> batches)
    {
        var pending = new List<(int Position, PatternBatch Batch)>();
        var levels = 0L;
        void Commit()
        {
            database.Commit(() => pending.ForEach(entry => Insert(database, run, entry.Position, entry.Batch)));
            pending.Clear();
            levels = 0;
        }

        foreach (var (position, batch) in batches.Where(batch => batch.Patterns.Count > 0).Index())
        {
            pending.Add((position, batch));
            levels += (long)batch.Patterns.Count * batch.Patterns[0].Count;
            if (levels >= MostLevelsInACommit || pending.Count == MostBatchesInACommit)
            {
                Commit();
            }
        }

        if (pending.Count > 0)
        {
            Commit();
        }
    }

    public static void Delete(Database database, string run) =>
        database.Execute("DELETE FROM inputs WHERE run = ?1", run);

    /// <summary>One batch at a time.</summary>
    public static IEnumerable<PatternBatch> Read(Database database, string run)
    {
        const string Sql =
            "SELECT conditions, patterns, elements, bits, levels FROM inputs WHERE run = ?1 AND position = ?2";
        for (var position = 0; database.Query(Sql, ReadBatch, run, position) is [var batch]; position++)
        {
            yield return batch;
        }
    }

    private static void Insert(Database database, string run, int position, PatternBatch batch)
    {
        var (levels, bits) = ChunkEncoding.Pack(batch.Patterns);
        var conditions = new Conditions(
            batch.Direction?.Theta.Degrees,
            batch.Direction?.Phi.Degrees,
            [.. batch.Frequencies.Select(frequency => frequency.Hertz)],
            batch.Port,
            batch.Names
        );
        database.Execute(
            "INSERT INTO inputs VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
            [run, position, StoredJson.Write(conditions), batch.Patterns.Count, batch.Patterns[0].Count, bits, levels]
        );
    }

    private static PatternBatch ReadBatch(SqliteDataReader row)
    {
        var conditions = StoredJson.Read<Conditions>(row.GetString(0));
        var patterns = ChunkEncoding.Unpack(
            row.GetFieldValue<byte[]>(4),
            bits: row.GetInt32(3),
            patternCount: row.GetInt32(1),
            elementCount: row.GetInt32(2)
        );
        return new PatternBatch(patterns)
        {
            Direction = conditions is { ThetaDeg: { } theta, PhiDeg: { } phi }
                ? Direction.FromDegrees(theta, phi)
                : null,
            Frequencies = [.. conditions.FrequenciesHz.Select(hertz => Frequency.FromHertz(hertz))],
            Port = conditions.Port,
            Names = conditions.Names,
        };
    }

    private sealed record Conditions(
        double? ThetaDeg,
        double? PhiDeg,
        double[] FrequenciesHz,
        int? Port,
        IReadOnlyList<string?> Names
    );
}
