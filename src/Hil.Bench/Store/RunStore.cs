using System.Globalization;
using Hil.Core.Input;
using Microsoft.Data.Sqlite;

namespace Hil.Bench.Store;

/// <summary>
/// A folder of runs: one SQLite file with every reading, and a sub-folder for each run's reports. Several processes may
/// share it.
/// </summary>
public sealed class RunStore : IDisposable
{
    internal const string FileName = "runs.db";
    internal const string Latest = "latest";
    private const string SelectRuns =
        "SELECT id, kind, name, status, readings, started, finished, seed, version, message FROM runs";

    private RunStore(string folder, TimeProvider clock)
    {
        Folder = folder;
        Clock = clock;
        Database = Database.Open(Path.Combine(folder, FileName));
    }

    /// <summary>The folder that holds the store.</summary>
    public string Folder { get; }

    internal TimeProvider Clock { get; }

    internal Database Database { get; }

    /// <summary>Whether a folder holds a store.</summary>
    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>Creates the store if the folder has none.</summary>
    /// <exception cref="InputException">
    /// The store was written by a newer release, or the folder cannot be made.
    /// </exception>
    public static RunStore Open(string folder, TimeProvider clock)
    {
        try
        {
            return new RunStore(Directory.CreateDirectory(folder).FullName, clock);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{folder}: cannot be used as a run store: {e.Message}", e);
        }
    }

    /// <summary>The runs in the store, newest first.</summary>
    public IReadOnlyList<RunSummary> List(int limit = int.MaxValue) =>
        [.. Database.Query($"{SelectRuns} ORDER BY rowid DESC LIMIT ?1", ReadSummary, limit).Select(MarkIfAbandoned)];

    /// <summary>The run of that id, or the newest for <c>latest</c>; null if there is none.</summary>
    /// <param name="id">A run's id, or <c>latest</c>.</param>
    public StoredRun? Find(string id)
    {
        var found =
            id == Latest
                ? List(1).Select(run => run.Id)
                : Database.Query("SELECT id FROM runs WHERE id = ?1", row => row.GetString(0), id);
        return found.Select(known => new StoredRun(this, known)).FirstOrDefault();
    }

    /// <inheritdoc cref="Find"/>
    public StoredRun Get(string id) =>
        Find(id)
        ?? throw new InputException($"{Folder}: there is no run {UserText.Quote(id)}; hil runs list shows the ids.");

    /// <summary>A run that holds calibrations.</summary>
    /// <param name="id">Its id, or <c>latest</c> for the one that measured the newest.</param>
    public StoredRun GetCalibrated(string id) =>
        FindCalibrated(id)
        ?? throw new InputException(
            $"{Folder}: there is no run {UserText.Quote(id)} that holds a calibration; hil calibrate makes one."
        );

    /// <summary>Closes the database.</summary>
    public void Dispose() => Database.Dispose();

    internal static DateTimeOffset ReadTime(SqliteDataReader row, int column) =>
        DateTimeOffset.Parse(row.GetString(column), CultureInfo.InvariantCulture);

    internal StoredRun? FindCalibrated(string id)
    {
        var run =
            id == Latest ? CalibrationIndex.NewestFirst(this).Select(entry => entry.Run).FirstOrDefault() : Find(id);
        return run?.CalibratedAps().Count > 0 ? run : null;
    }

    /// <summary>The newest run of a procedure that was completed.</summary>
    internal StoredRun? FindCompleted(string procedure) =>
        Database
            .Query(
                "SELECT id FROM runs WHERE kind = ?1 AND status = ?2 ORDER BY rowid DESC LIMIT 1",
                row => new StoredRun(this, row.GetString(0)),
                procedure,
                nameof(RunStatus.Completed)
            )
            .FirstOrDefault();

    internal string Now() => Clock.GetUtcNow().ToString("O", CultureInfo.InvariantCulture);

    internal string FolderOf(string id) => Path.Combine(Folder, id);

    internal RunSummary SummaryOf(string id) => MarkIfAbandoned(ReadRow(id));

    private static RunSummary ReadSummary(SqliteDataReader row)
    {
        // The column holds the name of a kind, which is capitalised, or of any other procedure, which is not.
        var kind = Enum.TryParse<RunKind>(row.GetString(1), out var known) ? known : RunKind.Other;
        var summary = new RunSummary(
            row.GetString(0),
            kind,
            row.GetString(2),
            Enum.Parse<RunStatus>(row.GetString(3)),
            row.GetInt64(4),
            ReadTime(row, 5),
            row.IsDBNull(6) ? null : ReadTime(row, 6),
            row.GetInt32(7),
            row.GetString(8),
            row.IsDBNull(9) ? null : row.GetString(9)
        );
        return kind == RunKind.Other ? summary with { Procedure = row.GetString(1) } : summary;
    }

    private RunSummary ReadRow(string id) => Database.Query($"{SelectRuns} WHERE id = ?1", ReadSummary, id)[0];

    /// <summary>A killed process cannot record its own end, so a run that nobody holds is an interrupted one.</summary>
    private RunSummary MarkIfAbandoned(RunSummary run)
    {
        if (run.Status != RunStatus.Running || RunLock.IsHeld(FolderOf(run.Id)))
        {
            return run;
        }

        // It may have ended in good order between the two looks.
        run = ReadRow(run.Id);
        return run.Status == RunStatus.Running ? run with { Status = RunStatus.Interrupted } : run;
    }
}
