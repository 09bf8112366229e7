using System.Collections.Concurrent;
using Hil.Bench.Procedures;
using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Host.Service.Api;

/// <summary>The last few pattern files that were uploaded, kept for the jobs that name them.</summary>
internal sealed class PatternLists
{
    /// <summary>What messages call an upload.</summary>
    public const string Source = "the uploaded patterns";

    private const int MostKept = 4;

    private readonly ConcurrentDictionary<int, PatternBatch[]> _lists = new();
    private int _lastId;

    public PatternListView Add(string text, Surface surface)
    {
        var file = new PatternFile(new CsvTable(text, Source), surface);
        PatternBatch[] batches = [.. PatternBatch.Of(file.Rows())];
        var id = Interlocked.Increment(ref _lastId);
        _lists[id] = batches;
        _lists.TryRemove(id - MostKept, out _);
        return new PatternListView(
            id,
            batches.Sum(batch => batch.Patterns.Count),
            [.. batches[0].Patterns[0].Levels.ToArray()],
            [.. file.Notes()]
        );
    }

    public PatternBatch[] Get(int id) =>
        _lists.GetValueOrDefault(id)
        ?? throw new InputException(
            Invariant($"pattern_list is {id}; it must be one of the last {MostKept} uploads. Upload the file again.")
        );
}
