using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>All readings of one pattern.</summary>
internal sealed record PatternScan(string Name, Pattern Pattern, List<Reading> Readings)
{
    public const int MostPatterns = 6;

    // Bounds a report's memory. A larger scan is reported by its beginning.
    private const int MostReadings = 200_000;
    private const int LongestName = 40;

    public bool IsCutShort => Readings.Count >= MostReadings;

    /// <summary>The run's first few different patterns, and whether it has more.</summary>
    public static (PatternScan[] Scans, bool HasMore) Of(StoredRun run)
    {
        static IEnumerable<(Pattern Pattern, string? Name)> WithNames(PatternBatch batch) =>
            batch.Patterns.Select((pattern, index) => (pattern, batch.Names.ElementAtOrDefault(index)));

        // One more than is shown tells whether there are more.
        var named = run.Patterns()
            .SelectMany(WithNames)
            .Index()
            .DistinctBy(row => row.Item.Pattern)
            .Take(MostPatterns + 1)
            .ToArray();
        var scans = named
            .Take(MostPatterns)
            .ToDictionary(
                row => row.Item.Pattern,
                row => new PatternScan(Label(row.Item.Name) ?? Invariant($"pattern {row.Index}"), row.Item.Pattern, [])
            );
        foreach (var reading in MeasuredRows.Of(MeasuredRows.ChunksOf(run)))
        {
            if (scans.TryGetValue(reading.Pattern, out var scan) && !scan.IsCutShort)
            {
                scan.Readings.Add(reading with { Pattern = scan.Pattern });
            }
        }

        return ([.. scans.Values.Where(scan => scan.Readings.Count > 0)], named.Length > MostPatterns);
    }

    /// <summary>Its readings at the measured frequency that is nearest to this one.</summary>
    public PatternScan Near(Frequency frequency)
    {
        var nearest = Readings.MinBy(reading => Math.Abs(reading.Frequency!.Value.Hertz - frequency.Hertz))!.Frequency;
        return this with { Readings = Readings.FindAll(reading => reading.Frequency.Equals(nearest)) };
    }

    /// <summary>Short enough for a legend, and without the control characters that SVG cannot hold.</summary>
    private static string? Label(string? name) =>
        name is null ? null : UserText.OneLine(string.Concat(name.EnumerateRunes().Take(LongestName)));
}
