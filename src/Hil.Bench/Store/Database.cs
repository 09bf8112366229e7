using Hil.Core.Input;
using Microsoft.Data.Sqlite;
using static System.FormattableString;

namespace Hil.Bench.Store;

/// <summary>
/// One connection to the store's SQLite file, safe to share between threads. Values only ever travel as parameters.
/// </summary>
internal sealed class Database : IDisposable
{
    // SQLite's result codes SQLITE_FULL and SQLITE_IOERR.
    private const int DiskFull = 13;
    private const int IoError = 10;

    private const int BusyTimeoutSeconds = 20;

    private readonly SqliteConnection _connection;
    private readonly Lock _gate = new();

    private Database(string path)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Pooling = false,
            DefaultTimeout = BusyTimeoutSeconds,
        };
        _connection = new SqliteConnection(settings.ToString());
    }

    /// <summary>Opens or creates the file, and brings it to this release's format.</summary>
    public static Database Open(string path)
    {
        var database = new Database(path);
        try
        {
            database.OpenAndMigrate();
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <param name="values">For the parameters ?1, ?2 and so on.</param>
    public void Execute(string sql, params object?[] values) =>
        WithConnection(() =>
        {
            using var command = CreateCommand(sql, values);
            return command.ExecuteNonQuery();
        });

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) =>
        WithConnection(() =>
        {
            using var command = CreateCommand(sql, values);
            using var reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return rows;
        });

    /// <summary>All of it is on the disk when this returns, or none of it.</summary>
    public void Commit(Action work) =>
        WithConnection(() =>
        {
            using var transaction = _connection.BeginTransaction();
            work();
            transaction.Commit();
        });

    public void Dispose()
    {
        lock (_gate)
        {
            _connection.Dispose();
        }
    }

    private void OpenAndMigrate()
    {
        WithConnection(_connection.Open);

        // A newer store is refused before anything is written to it, even the journal mode.
        var version = Version();
        if (version > StoreSchema.Migrations.Length)
        {
            throw new InputException(
                Invariant($"{_connection.DataSource}: this store has format {version}, ")
                    + Invariant($"and this release reads up to {StoreSchema.Migrations.Length}. ")
                    + "Update hil; the store is untouched."
            );
        }

        // FULL makes a commit survive a power cut. The write-ahead log lets readers in while a run records.
        Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;");
        if (version < StoreSchema.Migrations.Length)
        {
            Commit(Migrate);
        }
    }

    private void Migrate()
    {
        // The version is read again under the write lock: another process may have got here first.
        var migrations = string.Concat(StoreSchema.Migrations.Skip(Version()));
        Execute(Invariant($"{migrations} PRAGMA user_version = {StoreSchema.Migrations.Length};"));
    }

    private int Version() => Query("PRAGMA user_version", row => row.GetInt32(0))[0];

    private SqliteCommand CreateCommand(string sql, object?[] values)
    {
        var command = _connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters.AddWithValue(Invariant($"?{i + 1}"), values[i] ?? DBNull.Value);
        }

        return command;
    }

    private void WithConnection(Action work) =>
        WithConnection(() =>
        {
            work();
            return true;
        });

    /// <summary>Keeps other threads off the connection, and turns SQLite's errors into the store's.</summary>
    private T WithConnection<T>(Func<T> work)
    {
        lock (_gate)
        {
            try
            {
                return work();
            }
            catch (SqliteException e)
            {
                var advice = e.SqliteErrorCode is DiskFull or IoError
                    ? " Committed readings are safe: free some disk space, then use hil resume."
                    : "";
                throw new StoreException($"{_connection.DataSource}: {e.Message}{advice}", e);
            }
        }
    }
}
