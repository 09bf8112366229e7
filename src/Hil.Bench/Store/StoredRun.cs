using Hil.Bench.Flights;
using Hil.Bench.Procedures;
using Hil.Calibration.Results;
using static System.FormattableString;

namespace Hil.Bench.Store;

/// <summary>
/// Reads one run. Sequences come a page at a time, so memory stays flat and a recording is never held up.
/// </summary>
public sealed class StoredRun
{
    private const int PageSize = 32;

    private readonly RunStore _store;

    internal StoredRun(RunStore store, string id)
    {
        _store = store;
        Id = id;
        ChunkTable = new ChunkTable(store.Database, id);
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

    internal ChunkTable ChunkTable { get; }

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
    public int IntervalCount()
    {
        const string Sql = "SELECT coalesce(max(step) + 1, 0) FROM intervals WHERE run = ?1";
        return _store.Database.Query(Sql, row => row.GetInt32(0), Id)[0];
    }

    /// <summary>The committed intervals in order, read as they are asked for.</summary>
    /// <param name="stride">1 for every interval, 2 for every other, and so on.</param>
    public IEnumerable<IntervalResult> Intervals(int first = 0, int stride = 1)
    {
        const string Sql =
            "SELECT json FROM intervals WHERE run = ?1 AND step >= ?2 AND (step - ?2) % ?3 = 0 ORDER BY step LIMIT ?4";
        while (QueryTexts(Sql, Id, first, stride, PageSize) is { Count: > 0 } page)
        {
            foreach (var interval in page.Select(StoredJson.Read<IntervalResult>))
            {
                first = interval.Index + stride;
                yield return interval;
            }
        }
    }

    /// <summary>Every chunk, in the order in which they were committed.</summary>
    public IEnumerable<Chunk> Chunks() => ChunkTable.All();

    /// <summary>The chunks of one phase at one AP, in the order in which they were committed.</summary>
    public IEnumerable<Chunk> Chunks(Phase phase, int ap) => ChunkTable.Of(phase, ap);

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
        QueryTexts("SELECT json FROM results WHERE run = ?1", Id).Select(StoredJson.Read<T>).FirstOrDefault();

    /// <summary>The newest chunk with this key; null if there is none.</summary>
    internal Chunk? ChunkAt(ChunkKey key) => ChunkTable.Find(key);

    internal IReadOnlyList<ChunkGroup> Groups() => ChunkTable.Groups();

    internal IReadOnlyList<int> CalibratedAps() =>
        _store.Database.Query("SELECT ap FROM calibrations WHERE run = ?1 ORDER BY ap", row => row.GetInt32(0), Id);

    internal string? CalibrationJson(int ap) =>
        QueryTexts("SELECT json FROM calibrations WHERE run = ?1 AND ap = ?2", Id, ap).FirstOrDefault();

    internal SweepTiming? SweepTimingOf(int ap) =>
        QueryTexts("SELECT json FROM paces WHERE run = ?1 AND ap = ?2", Id, ap)
            .Select(StoredJson.Read<SweepTiming>)
            .FirstOrDefault();

    internal string SettingsJson() => QueryTexts("SELECT settings FROM runs WHERE id = ?1", Id)[0];

    internal RunOrigin Origin()
    {
        const string FilesSql = "SELECT name, text FROM files WHERE run = ?1";
        var files = _store.Database.Query(FilesSql, row => (row.GetString(0), row.GetString(1)), Id).ToDictionary();
        var bench = QueryTexts("SELECT bench FROM runs WHERE id = ?1", Id)[0];
        return new RunOrigin(bench, files, SettingsJson());
    }

    /// <summary>The first column of each row.</summary>
    private List<string> QueryTexts(string sql, params object?[] values) =>
        _store.Database.Query(sql, row => row.GetString(0), values);
}
