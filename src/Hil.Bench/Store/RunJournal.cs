using System.Globalization;
using System.Reflection;
using Hil.Bench.Flights;
using Hil.Bench.Procedures;
using Hil.Core.Input;

namespace Hil.Bench.Store;

/// <summary>
/// Records one run. Each call has reached the disk when it returns. Only one journal of a run is open at a time, across
/// processes.
/// </summary>
internal sealed class RunJournal : IDisposable
{
    private const string InsertCalibration = "INSERT OR REPLACE INTO calibrations VALUES (?1, ?2, ?3)";

    private readonly RunStore _store;
    private readonly Database _database;
    private readonly IDisposable _runLock;

    private RunJournal(RunStore store, string id, IDisposable runLock)
    {
        _store = store;
        _database = store.Database;
        _runLock = runLock;
        Run = new StoredRun(store, id);
    }

    public static string SoftwareVersion { get; } =
        typeof(RunJournal).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
        ?? "";

    public StoredRun Run { get; }

    public TimeProvider Clock => _store.Clock;

    /// <param name="calibrations">The JSON of those that the run starts with, by AP.</param>
    public static RunJournal Begin(
        RunStore store,
        RunKind kind,
        string name,
        int seed,
        RunOrigin origin,
        IEnumerable<DeviceRecord> devices,
        IReadOnlyDictionary<int, string> calibrations
    )
    {
        var id = NewId(store.Clock);
        return Open(store, id, origin.Patterns, database =>
        {
            database.Execute(
                "INSERT INTO runs (id, kind, name, status, readings, started, seed, version, bench, settings) "
                    + "VALUES (?1, ?2, ?3, ?4, 0, ?5, ?6, ?7, ?8, ?9)",
                [
                    id,
                    origin.Procedure ?? kind.ToString(),
                    name,
                    nameof(RunStatus.Running),
                    store.Now(),
                    seed,
                    SoftwareVersion,
                    origin.Bench,
                    origin.Settings,
                ]
            );
            foreach (var (file, text) in origin.Files)
            {
                database.Execute("INSERT INTO files VALUES (?1, ?2, ?3)", id, file, text);
            }

            foreach (var (ap, json) in calibrations)
            {
                database.Execute(InsertCalibration, id, ap, json);
            }

            foreach (var device in devices)
            {
                InsertDevice(database, id, device);
            }
        });
    }

    public static RunJournal Reopen(RunStore store, string id) =>
        Open(store, id, [], database =>
            database.Execute(
                "UPDATE runs SET status = ?2, finished = NULL, message = NULL WHERE id = ?1",
                id,
                nameof(RunStatus.Running)
            )
        );

    /// <summary>All are committed, or none.</summary>
    public void Add(params IReadOnlyList<Chunk> chunks)
    {
        var all = chunks.SelectMany(chunk => chunk.Sources.Append(chunk)).ToList();
        _database.Commit(() =>
        {
            all.ForEach(chunk => Run.ChunkTable.Insert(chunk, _store.Now()));
            _database.Execute(
                "UPDATE runs SET readings = readings + ?2 WHERE id = ?1",
                Run.Id,
                all.Sum(chunk => chunk.Readings.Count)
            );
        });
        foreach (var chunk in all.Where(chunk => chunk.RawCaptures.Count > 0))
        {
            IqRecording.Write(Run.Folder, chunk);
        }
    }

    /// <summary>Takes the place of any earlier result of the run.</summary>
    public void SaveResult<T>(T result) =>
        _database.Execute("INSERT OR REPLACE INTO results VALUES (?1, ?2)", Run.Id, StoredJson.Write(result));

    public void Add(IntervalResult interval) =>
        _database.Execute(
            "INSERT INTO intervals VALUES (?1, ?2, ?3)",
            Run.Id,
            interval.Index,
            StoredJson.Write(interval)
        );

    /// <summary>A note that the run already has is not added twice.</summary>
    public void Add(RunNote note) =>
        _database.Execute("INSERT OR IGNORE INTO notes VALUES (?1, ?2, ?3)", Run.Id, note.IsWarning, note.Text);

    public void Add(int ap, SweepTiming timing) =>
        _database.Execute("INSERT INTO paces VALUES (?1, ?2, ?3)", Run.Id, ap, StoredJson.Write(timing));

    public void AddCalibration(int ap, string json) => _database.Execute(InsertCalibration, Run.Id, ap, json);

    public void End(RunStatus status, string? message = null) =>
        _database.Execute(
            "UPDATE runs SET status = ?2, finished = ?3, message = ?4 WHERE id = ?1",
            Run.Id,
            status.ToString(),
            _store.Now(),
            message
        );

    public void Dispose() => _runLock.Dispose();

    /// <summary>
    /// The time and six random hex digits. The id names a folder, so nothing that a user typed goes into it.
    /// </summary>
    private static string NewId(TimeProvider clock)
    {
        var time = clock.GetUtcNow().ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        var suffix = Guid.NewGuid().ToString("N")[..6];
        return $"{time}-{suffix}";
    }

    private static void InsertDevice(Database database, string id, DeviceRecord device) =>
        database.Execute(
            "INSERT INTO devices VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)",
            id,
            device.Name,
            device.Kind,
            device.Resource,
            device.Identity,
            device.Simulated,
            device.HighestLevel,
            device.HasSource,
            device.ReadsFullScale
        );

    private static RunJournal Open(RunStore store, string id, IEnumerable<PatternBatch> inputs, Action<Database> write)
    {
        var runLock = RunLock.TryTake(store.FolderOf(id))
            ?? throw new InputException($"Run {id} is being recorded by another process.");
        try
        {
            WriteInputs(store.Database, id, inputs);
            store.Database.Commit(() => write(store.Database));
            return new RunJournal(store, id, runLock);
        }
        catch
        {
            runLock.Dispose();
            throw;
        }
    }

    // The run is listed only after this, so nobody sees a run with half of its patterns.
    private static void WriteInputs(Database database, string id, IEnumerable<PatternBatch> inputs)
    {
        try
        {
            StoredInputs.Write(database, id, inputs);
        }
        catch (Exception e) when (e is not StoreException)
        {
            StoredInputs.Delete(database, id);
            throw;
        }
    }
}
