using Microsoft.Data.Sqlite;

namespace Hil.Bench.Store;

/// <summary>Where one calibration is kept, and what it says of itself.</summary>
/// <param name="Device">Null for one that was fitted from files without naming a device.</param>
internal sealed record IndexedCalibration(StoredRun Run, int Ap, string? Device, DateTimeOffset? Measured);

/// <summary>Searches the calibrations of all runs. A run also keeps a copy of each one that it only used.</summary>
internal static class CalibrationIndex
{
    /// <summary>
    /// In the order of measuring, newest first. Each is listed once, under the first run that has it.
    /// </summary>
    public static IReadOnlyList<IndexedCalibration> NewestFirst(RunStore store)
    {
        const string Sql =
            "SELECT run, ap, json_extract(json, '$.device'), json_extract(json, '$.time') "
            + "FROM calibrations JOIN runs ON id = run ORDER BY runs.rowid, ap";
        IndexedCalibration ReadEntry(SqliteDataReader row) =>
            new(
                new StoredRun(store, row.GetString(0)),
                row.GetInt32(1),
                row.IsDBNull(2) ? null : row.GetString(2),
                row.IsDBNull(3) ? null : RunStore.ReadTime(row, 3)
            );

        // Copies have the same AP, device and time. One without a time cannot be recognised as a copy.
        var originals = store
            .Database.Query(Sql, ReadEntry)
            .DistinctBy(entry => (entry.Ap, entry.Device, entry.Measured, entry.Measured is null ? entry.Run.Id : ""));
        return [.. originals.Reverse().OrderByDescending(entry => entry.Measured)];
    }

    /// <summary>
    /// The checks that were made with this calibration, newest first, and the AP that each kept it under.
    /// </summary>
    public static IReadOnlyList<(StoredRun Run, int Ap)> ChecksOf(RunStore store, string json) =>
        store.Database.Query(
            "SELECT run, ap FROM runs JOIN calibrations ON id = run "
                + "WHERE kind = ?1 AND json = ?2 ORDER BY runs.rowid DESC",
            row => (new StoredRun(store, row.GetString(0)), row.GetInt32(1)),
            nameof(RunKind.Check),
            json
        );
}
