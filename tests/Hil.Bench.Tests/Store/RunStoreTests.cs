using System.Numerics;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Microsoft.Data.Sqlite;
using UnitsNet;

namespace Hil.Bench.Tests.Store;

public sealed class RunStoreTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void Chunks_of_any_width_come_back_exactly_and_in_order()
    {
        var random = new Random(1);
        var chunks = Enumerable
            .Range(0, 100)
            .Select(i =>
            {
                var (elements, count, top) = (random.Next(1, 70), random.Next(1, 9), 1 << (1 + (i % 16)));
                var patterns = Enumerable
                    .Range(0, count)
                    .Select(_ => new Pattern([.. Enumerable.Range(0, elements).Select(_ => (ushort)random.Next(top))]))
                    .ToArray();
                return new Chunk(
                    new ChunkKey(Phase.Calibration, i % 3, i),
                    patterns,
                    [.. patterns.Select(_ => new Complex(random.NextDouble(), -random.NextDouble() * 1e-300))],
                    Frequency.FromHertz(12e9 + i)
                );
            })
            .ToArray();
        using (var store = Open())
        {
            using var journal = Begin(store);
            journal.Add(chunks);
        }

        using var reopened = Open();
        var run = reopened.Get("latest");
        Assert.Equal(chunks.Sum(chunk => chunk.Readings.Count), run.Summary().Readings);
        Assert.Equal(chunks.Select(chunk => chunk.Key), run.Chunks().Select(chunk => chunk.Key));
        Assert.Equal(chunks.SelectMany(chunk => chunk.Patterns), run.Chunks().SelectMany(chunk => chunk.Patterns));
        Assert.Equal(
            chunks.Where(chunk => chunk.Key.Ap == 1).SelectMany(chunk => chunk.Readings),
            run.Chunks(Phase.Calibration, 1).SelectMany(chunk => chunk.Readings)
        );
    }

    [Fact]
    public void A_run_that_nobody_holds_is_interrupted_and_one_that_is_held_cannot_be_taken()
    {
        using var store = Open();
        var journal = Begin(store);

        Assert.Equal(RunStatus.Running, store.List()[0].Status);
        Assert.Contains(
            "another process",
            Assert.Throws<InputException>(() => RunJournal.Reopen(store, journal.Run.Id)).Message,
            StringComparison.Ordinal
        );
        journal.Dispose();
        Assert.Equal(RunStatus.Interrupted, store.List()[0].Status);
    }

    [Fact]
    public void A_newer_store_is_refused_untouched()
    {
        var path = _folder.PathOf("runs.db");
        using (var newer = new SqliteConnection($"Data Source={path};Pooling=False"))
        {
            newer.Open();
            using var command = new SqliteCommand("CREATE TABLE future (x); PRAGMA user_version = 99", newer);
            command.ExecuteNonQuery();
        }

        var before = File.ReadAllBytes(path);

        Assert.Contains("format 99", Assert.Throws<InputException>(Open).Message, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(path));
        Assert.Equal([path], Directory.GetFiles(_folder.Path));
    }

    [Fact]
    public void A_file_that_is_no_store_is_refused_untouched()
    {
        var path = _folder.Write("runs.db", new string('x', 5000));

        Assert.Contains("not a database", Assert.Throws<StoreException>(Open).Message, StringComparison.Ordinal);
        Assert.Equal(new string('x', 5000), File.ReadAllText(path));
    }

    [Theory]
    [InlineData("'; DROP TABLE runs; --")]
    [InlineData("two\nlines")]
    [InlineData("../outside")]
    public void A_name_stays_text(string name)
    {
        using var store = Open();
        using var journal = Begin(store, name);

        Assert.Equal(name, Assert.Single(store.List()).Name);
        Assert.Null(store.Find(name));
        Assert.Equal(store.Folder, Path.GetDirectoryName(journal.Run.Folder));
    }

    public void Dispose() => _folder.Dispose();

    private static RunJournal Begin(RunStore store, string name = "test") =>
        RunJournal.Begin(
            store,
            RunKind.Calibration,
            name,
            0,
            new RunOrigin("b", new Dictionary<string, string> { ["b"] = "" }, "{}"),
            [],
            new Dictionary<int, string>()
        );

    private RunStore Open() => RunStore.Open(_folder.Path, TimeProvider.System);
}
