namespace Hil.Bench.Store;

/// <summary>
/// The tables of the store's SQLite file. A store's format is its <c>user_version</c>, not the text of its tables.
/// </summary>
internal static class StoreSchema
{
    /// <summary>
    /// Entry i takes a store from format i to format i + 1. What a released entry does never changes.
    /// </summary>
    public static readonly string[] Migrations =
    [
        """
            CREATE TABLE runs (
                id TEXT PRIMARY KEY, kind TEXT NOT NULL, name TEXT NOT NULL, status TEXT NOT NULL,
                readings INTEGER NOT NULL, started TEXT NOT NULL, finished TEXT, seed INTEGER NOT NULL,
                version TEXT NOT NULL, message TEXT, bench TEXT NOT NULL, settings TEXT NOT NULL);
            CREATE TABLE files (run TEXT NOT NULL, name TEXT NOT NULL, text TEXT NOT NULL, PRIMARY KEY (run, name));
            CREATE TABLE devices (
                run TEXT NOT NULL, name TEXT NOT NULL, kind TEXT NOT NULL, resource TEXT NOT NULL,
                identity TEXT NOT NULL, simulated INTEGER NOT NULL, highest_level INTEGER, PRIMARY KEY (run, name));
            CREATE TABLE calibrations (
                run TEXT NOT NULL, ap INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (run, ap));
            CREATE TABLE paces (run TEXT NOT NULL, ap INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (run, ap));
            CREATE TABLE intervals (
                run TEXT NOT NULL, step INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (run, step));
            CREATE TABLE notes (run TEXT NOT NULL, warning INTEGER NOT NULL, text TEXT NOT NULL, UNIQUE (run, text));
            CREATE TABLE chunks (
                run TEXT NOT NULL, phase INTEGER NOT NULL, ap INTEGER NOT NULL, step INTEGER NOT NULL,
                idx INTEGER NOT NULL, taken TEXT NOT NULL, frequency_hz REAL NOT NULL, theta_deg REAL, phi_deg REAL,
                coherence TEXT NOT NULL, disturbance REAL, patterns INTEGER NOT NULL, elements INTEGER NOT NULL,
                bits INTEGER NOT NULL, levels BLOB NOT NULL, readings BLOB NOT NULL);
            CREATE INDEX chunks_by_key ON chunks (run, phase, ap, step, idx);
            CREATE INDEX chunks_in_order ON chunks (run);
            """,
        """
            ALTER TABLE chunks ADD COLUMN port INTEGER;
            ALTER TABLE devices ADD COLUMN has_source INTEGER;
            CREATE TABLE inputs (
                run TEXT NOT NULL, position INTEGER NOT NULL, conditions TEXT NOT NULL, patterns INTEGER NOT NULL,
                elements INTEGER NOT NULL, bits INTEGER NOT NULL, levels BLOB NOT NULL, PRIMARY KEY (run, position));
            CREATE TABLE results (run TEXT PRIMARY KEY, json TEXT NOT NULL);
            """,
        "ALTER TABLE devices ADD COLUMN reads_full_scale INTEGER NOT NULL DEFAULT 0;",
    ];
}
