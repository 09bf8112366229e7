using Hil.Bench.Flights;
using Hil.Bench.Procedures;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Microsoft.Data.Sqlite;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Store;

/// <summary>
/// Reads one run. Sequences come a page at a time, so memory stays flat and a recording is never held up.
/// </summary>
public sealed class StoredRun
{
    private const int PageSize = 32;
    private const string SelectChunks =
        "SELECT rowid, phase, ap, step, idx, taken, frequency_hz, theta_deg, phi_deg, "
        + "coherence, disturbance, patterns, elements, bits, levels, readings, port FROM chunks";

    private readonly RunStore _store;

    internal StoredRun(RunStore store, string id)
    {
        _store = store;
        Id = id;
    }

    /// <summary>What names the run in its store.</summary>
    public string Id { get; }

    /// <summary>Where the run's reports and calibration files go.</summary>
    public string Folder => _store.FolderOf(Id);

    /// <summary>
    /// The run's copy of a ray or field file. It is too large for the store, and only a resume needs it.
    /// </summary>
    internal string ChannelPath => Path.Combine(Folder, "channel.data");

    internal RunStore Store => _store;

    /// <summary>Its name, status and counts, as they are now.</summary>
    public RunSummary Summary() => _store.SummaryOf(Id);

    /// <summary>Each device, as it identified itself when the run began.</summary>
    public IReadOnlyList<DeviceRecord> Devices() =>
        _store.Database.Query(
            "SELECT name, kind, resource, identity, simulated, highest_level, "
                + "has_source, reads_full_scale FROM devices WHERE run = ?1 ORDER BY rowid",
            row => new DeviceRecord(
                row.GetString(0),
                row.GetString(1),
                row.GetString(2),
                row.GetString(3),
                row.GetBoolean(4)
            )
            {
                HighestLevel = row.IsDBNull(5) ? null : row.GetInt32(5),
                HasSource = row.IsDBNull(6) ? null : row.GetBoolean(6),
                ReadsFullScale = row.GetBoolean(7),
            },
            Id
        );

    /// <summary>What the user was told during the run, in order.</summary>
    public IReadOnlyList<RunNote> Notes() =>
        _store.Database.Query(
            "SELECT text, warning FROM notes WHERE run = ?1 ORDER BY rowid",
            row => new RunNote(row.GetString(0), row.GetBoolean(1)),
            Id
        );

    /// <summary>How many intervals have been committed.</summary>
    public int IntervalCount() =>
        _store.Database.Query(
            "SELECT coalesce(max(step) + 1, 0) FROM intervals WHERE run = ?1",
            row => row.GetInt32(0),
            Id
        )[0];

    /// <summary>The committed intervals in order, read as they are asked for.</summary>
    /// <param name="stride">1 for every interval, 2 for every other, and so on.</param>
    public IEnumerable<IntervalResult> Intervals(int first = 0, int stride = 1)
    {
        const string Sql =
            "SELECT json FROM intervals WHERE run = ?1 AND step >= ?2 AND (step - ?2) % ?3 = 0 ORDER BY step LIMIT ?4";
        while (_store.Database.Query(Sql, row => row.GetString(0), Id, first, stride, PageSize) is { Count: > 0 } page)
        {
            foreach (var interval in page.Select(StoredJson.Read<IntervalResult>))
            {
                first = interval.Index + stride;
                yield return interval;
            }
        }
    }

    /// <summary>Every chunk, in the order in which they were committed.</summary>
    public IEnumerable<Chunk> Chunks() =>
        Pages($"{SelectChunks} WHERE run = ?1 AND rowid > ?2 ORDER BY rowid LIMIT ?3");

    /// <summary>The chunks of one phase at one AP, in the order in which they were committed.</summary>
    public IEnumerable<Chunk> Chunks(Phase phase, int ap)
    {
        var rows = _store.Database.Query(
            "SELECT rowid FROM chunks INDEXED BY chunks_by_key WHERE run = ?1 AND phase = ?2 AND ap = ?3",
            row => row.GetInt64(0),
            Id,
            (int)phase,
            ap
        );
        return rows.Order().Select(row => _store.Database.Query($"{SelectChunks} WHERE rowid = ?1", ReadChunk, row)[0]);
    }

    /// <summary>The calibration that the run made or used for an AP; null when it had none.</summary>
    public SurfaceCalibration? Calibration(int ap) =>
        CalibrationJson(ap) is { } json
            ? CalibrationFile.Parse(json, Invariant($"the calibration of AP {ap} in run {Id}"))
            : null;

    /// <summary>The patterns that the run was given, a batch at a time.</summary>
    public IEnumerable<PatternBatch> Patterns() => StoredInputs.Read(_store.Database, Id);

    /// <summary>What the run's procedure saved last; null when it saved nothing.</summary>
    public T? Result<T>()
        where T : class =>
        _store
            .Database.Query("SELECT json FROM results WHERE run = ?1", row => StoredJson.Read<T>(row.GetString(0)), Id)
            .FirstOrDefault();

    /// <summary>The newest chunk at this place.</summary>
    internal Chunk? ChunkAt(ChunkKey key) =>
        _store
            .Database.Query(
                $"{SelectChunks} WHERE run = ?1 AND phase = ?2 AND ap = "
                    + "?3 AND step = ?4 AND idx = ?5 ORDER BY rowid DESC LIMIT 1",
                ReadChunk,
                Id,
                (int)key.Phase,
                key.Ap,
                key.Step,
                key.Index
            )
            .FirstOrDefault();

    internal IReadOnlyList<ChunkGroup> Groups() =>
        _store.Database.Query(
            "SELECT phase, ap, count(*), sum(patterns), sum(length(readings)) / 16, "
                + "max(elements), max(bits) FROM chunks WHERE run = ?1 GROUP BY phase, ap",
            row => new ChunkGroup(
                (Phase)row.GetInt32(0),
                row.GetInt32(1),
                row.GetInt32(2),
                row.GetInt64(3),
                row.GetInt64(4),
                row.GetInt32(5),
                row.GetInt32(6)
            ),
            Id
        );

    internal IReadOnlyList<int> CalibratedAps() =>
        _store.Database.Query("SELECT ap FROM calibrations WHERE run = ?1 ORDER BY ap", row => row.GetInt32(0), Id);

    internal string? CalibrationJson(int ap) =>
        _store
            .Database.Query("SELECT json FROM calibrations WHERE run = ?1 AND ap = ?2", row => row.GetString(0), Id, ap)
            .FirstOrDefault();

    internal SweepPace? Pace(int ap) =>
        _store
            .Database.Query(
                "SELECT json FROM paces WHERE run = ?1 AND ap = ?2",
                row => StoredJson.Read<SweepPace>(row.GetString(0)),
                Id,
                ap
            )
            .FirstOrDefault();

    internal string SettingsJson() =>
        _store.Database.Query("SELECT settings FROM runs WHERE id = ?1", row => row.GetString(0), Id)[0];

    internal RunOrigin Origin()
    {
        var files = _store
            .Database.Query(
                "SELECT name, text FROM files WHERE run = ?1",
                row => (row.GetString(0), row.GetString(1)),
                Id
            )
            .ToDictionary();
        return _store.Database.Query(
            "SELECT bench, settings FROM runs WHERE id = ?1",
            row => new RunOrigin(row.GetString(0), files, row.GetString(1)),
            Id
        )[0];
    }

    private static Chunk ReadChunk(SqliteDataReader row) =>
        new(
            new ChunkKey((Phase)row.GetInt32(1), row.GetInt32(2), row.GetInt32(3), row.GetInt32(4)),
            ChunkEncoding.Unpack(row.GetFieldValue<byte[]>(14), row.GetInt32(13), row.GetInt32(11), row.GetInt32(12)),
            ChunkEncoding.ToReadings(row.GetFieldValue<byte[]>(15)),
            Frequency.FromHertz(row.GetDouble(6))
        )
        {
            Taken = RunStore.ReadTime(row, 5),
            Direction = row.IsDBNull(7) ? null : Direction.FromDegrees(row.GetDouble(7), row.GetDouble(8)),
            Coherence = Enum.Parse<Coherence>(row.GetString(9)),
            Disturbance = row.IsDBNull(10) ? null : row.GetDouble(10),
            Port = row.IsDBNull(16) ? null : row.GetInt32(16),
        };

    private IEnumerable<Chunk> Pages(string sql)
    {
        for (
            var last = 0L;
            _store.Database.Query(sql, row => (Row: row.GetInt64(0), Chunk: ReadChunk(row)), Id, last, PageSize)
                is { Count: > 0 } page;
            last = page[^1].Row
        )
        {
            foreach (var (_, chunk) in page)
            {
                yield return chunk;
            }
        }
    }
}
