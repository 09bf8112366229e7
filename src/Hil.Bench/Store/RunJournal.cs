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
    private readonly IDisposable _lease;

    private RunJournal(RunStore store, string id, IDisposable lease)
    {
        _store = store;
        _database = store.Database;
        _lease = lease;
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
        // The id names a folder, so nothing that a user typed goes into it.
        var id =
            $"{store.Clock.GetUtcNow().ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)}-{Guid.NewGuid().ToString("N")[..6]}";
        return Open(store, id, origin.Patterns, database =>
        {
            database.Execute(
                "INSERT INTO runs (id, kind, name, status, readings, started, seed, "
                    + "version, bench, settings) VALUES (?1, ?2, ?3, ?4, 0, ?5, ?6, ?7, ?8, ?9)",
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
            all.ForEach(Insert);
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

    public void Add(int ap, SweepPace pace) =>
        _database.Execute("INSERT INTO paces VALUES (?1, ?2, ?3)", Run.Id, ap, StoredJson.Write(pace));

    public void AddCalibration(int ap, string json) => _database.Execute(InsertCalibration, Run.Id, ap, json);

    public void End(RunStatus status, string? message = null) =>
        _database.Execute(
            "UPDATE runs SET status = ?2, finished = ?3, message = ?4 WHERE id = ?1",
            Run.Id,
            status.ToString(),
            _store.Now(),
            message
        );

    public void Dispose() => _lease.Dispose();

    private static RunJournal Open(RunStore store, string id, IEnumerable<PatternBatch> inputs, Action<Database> write)
    {
        var lease = RunLease.TryTake(store.FolderOf(id))
            ?? throw new InputException($"Run {id} is being recorded by another process.");
        try
        {
            WriteInputs(store.Database, id, inputs);
            store.Database.Commit(() => write(store.Database));
            return new RunJournal(store, id, lease);
        }
        catch
        {
            lease.Dispose();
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

    private void Insert(Chunk chunk)
    {
        var (levels, bits) = ChunkEncoding.Pack(chunk.Patterns);
        var key = chunk.Key;
        _database.Execute(
            "INSERT INTO chunks VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17)",
            [
                Run.Id,
                (int)key.Phase,
                key.Ap,
                key.Step,
                key.Index,
                _store.Now(),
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
}
