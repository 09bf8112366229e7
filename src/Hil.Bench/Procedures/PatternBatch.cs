using Hil.Calibration.Files;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Bench.Procedures;

/// <summary>Patterns to measure under the same conditions.</summary>
public sealed record PatternBatch(IReadOnlyList<Pattern> Patterns)
{
    // Merging stops at this many levels, which bounds a batch's memory.
    private const int MostLevels = 1 << 21;

    /// <summary>
    /// Where the turntable puts the source. Default: broadside, or without a table where the bench file says that it
    /// stands.
    /// </summary>
    public Direction? Direction { get; init; }

    /// <summary>Every pattern is measured at each of these. Default: the surface's own.</summary>
    public IReadOnlyList<Frequency> Frequencies { get; init; } = [];

    /// <summary>The switch port to measure on. Default: the calibration antenna's.</summary>
    public int? Port { get; init; }

    /// <summary>What reports call the first patterns. It may be shorter than <see cref="Patterns"/>.</summary>
    public IReadOnlyList<string?> Names { get; init; } = [];

    /// <summary>
    /// The patterns of a CSV file in either form, read as they are needed. Rows keep their order and their conditions.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read. A bad row is refused when it is reached.</exception>
    public static IEnumerable<PatternBatch> Read(string path, Surface surface) =>
        Of(PatternFile.Open(path, surface).Rows());

    internal static IEnumerable<PatternBatch> Of(IEnumerable<PatternRow> rows) =>
        Merge(
            rows.Select(row => new PatternBatch([row.Pattern])
            {
                Direction = row.Direction,
                Frequencies = row.Frequency is { } frequency ? [frequency] : [],
                Names = row.Name is null ? [] : [row.Name],
            })
        );

    /// <summary>Joins neighbours that have the same conditions, so that they can run as one list.</summary>
    internal static IEnumerable<PatternBatch> Merge(IEnumerable<PatternBatch> batches)
    {
        PatternBatch? first = null;
        var patterns = new List<Pattern>();
        var names = new List<string?>();
        PatternBatch Joined() => first with { Patterns = [.. patterns], Names = [.. names] };
        foreach (var batch in batches.Where(batch => batch.Patterns.Count > 0))
        {
            var isFull = patterns.Count > 0 && (long)patterns.Count * patterns[0].Count >= MostLevels;
            if (first is not null && (isFull || !first.HasConditionsOf(batch)))
            {
                yield return Joined();
                first = null;
                patterns.Clear();
                names.Clear();
            }

            first ??= batch;
            if (batch.Names.Count > 0)
            {
                names.AddRange(Enumerable.Repeat<string?>(null, patterns.Count - names.Count));
                names.AddRange(batch.Names.Take(batch.Patterns.Count));
            }

            patterns.AddRange(batch.Patterns);
        }

        if (first is not null)
        {
            yield return Joined();
        }
    }

    private bool HasConditionsOf(PatternBatch other) =>
        Direction.Equals(other.Direction) && Port == other.Port && Frequencies.SequenceEqual(other.Frequencies);
}
