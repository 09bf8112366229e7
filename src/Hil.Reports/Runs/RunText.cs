using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Reports.Runs;

/// <summary>The sentences about a run that the terminal and the run's page share.</summary>
internal static class RunText
{
    private const int LongestOptionValue = 60;

    /// <summary>What the run was asked to do, in a few words.</summary>
    public static string Settings(StoredRun run, RunKind kind)
    {
        var settings = RunSettings.Of(run);
        var isFlight = kind == RunKind.Run;
        string?[] parts =
        [
            isFlight ? $"rule {EnumWords.Of(settings.Association.Rule)}" : null,
            isFlight ? $"{EnumWords.Of(settings.Association.Patterns)} patterns" : null,
            isFlight && settings.Intervals is { } intervals ? Invariant($"{intervals} intervals") : null,
            isFlight ? Invariant($"{run.CalibratedAps().Count} calibrated") : null,
            isFlight && settings.Compare ? "compared" : null,
            isFlight && settings.Locate ? "located" : null,
            settings.Aps.Count > 0 ? "AP " + string.Join(' ', settings.Aps) : null,
            settings.AccuracyDb is { } accuracy ? Invariant($"accuracy {accuracy} dB") : null,
            .. settings.Options.Select(option => $"{option.Key} {Shortened(option.Value)}"),
            settings.Gate is { } gate ? "gate " + gate : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    /// <summary>Which APs are simulated and which are measured.</summary>
    /// <param name="run">Its devices' identities show a twin that the bench file takes for real.</param>
    public static string Provenance(BenchFile bench, StoredRun? run = null)
    {
        var devices = run?.Devices() ?? [];
        var isFlight = run?.Summary().Kind == RunKind.Run;
        string OriginOf(StationSpec station)
        {
            var origin = station.IsTwinAmong(devices) ? "simulated" : "measured";
            if (isFlight && station.IsStandIn)
            {
                return $"{origin} on a turntable, with the scenario's path loss and shadowing "
                    + $"(the one surface \"{station.Name}\" plays them all)";
            }

            return origin;
        }

        var groups = bench.Stations.GroupBy(OriginOf).ToArray();
        if (groups is [var all])
        {
            return $"every AP is {all.Key}";
        }

        var parts = groups.Select(group =>
            $"AP {string.Join(", ", group.SelectMany(station => station.Aps))}: {group.Key}"
        );
        return string.Join("; ", parts);
    }

    /// <summary>
    /// What the intervals cost, and how often their predicted rates held. Runs of release 0.1.0 record neither.
    /// </summary>
    public static IEnumerable<string> Costs(IReadOnlyList<RatePoint> points)
    {
        if (points.Any(point => point.Captures > 0))
        {
            var meanCaptures = points.Average(point => point.Captures);
            var meanMilliseconds = 1e3 * points.Average(point => point.AirTime);
            var costliest = points.MaxBy(point => point.Captures)!;
            var ending = points.Any(point => point.Captures != costliest.Captures)
                ? Invariant($" on average, and at most {costliest.Captures} and {1e3 * costliest.AirTime:0.#} ms.")
                : ".";
            yield return Invariant($"An interval took {meanCaptures:0.#} captures at each AP ")
                + Invariant($"and {meanMilliseconds:0.#} ms on the air{ending}");
        }

        if (points.Average(point => point.Covered) is { } covered)
        {
            yield return Invariant($"{100 * covered:0}% of the UAVs' measured rates ")
                + "lay in their predicted 90% intervals.";
        }
    }

    /// <summary>
    /// What the readings were taken for, which explains why a run has more than its result uses. Null for a flight, and
    /// where there is nothing to explain.
    /// </summary>
    public static string? ReadingCounts(StoredRun run)
    {
        var summary = run.Summary();
        var groups = run.Groups().ToLookup(group => group.Phase);
        var needsExplaining = groups.Count > 1 || groups.Contains(Phase.Calibration);
        if (summary.Kind == RunKind.Run || !needsExplaining)
        {
            return null;
        }

        long Count(Phase phase) => groups[phase].Sum(group => group.Readings);
        var planned = Count(Phase.Calibration);
        var fitted = planned == 0 ? 0 : FittedReadingCount(run);
        var ofWhichFitted =
            fitted > 0 && summary.Status == RunStatus.Completed
                ? Invariant($" ({fitted} fitted, and {planned - fitted} references that follow drift)")
                : "";
        (long Count, string Purpose)[] uses =
        [
            (planned, "of the plan" + ofWhichFitted),
            (Count(Phase.Measurement) + Count(Phase.Check), "asked for"),
            (Count(Phase.Settling), "for the settling time"),
            (Count(Phase.Reference), "repeated to show drift"),
            (Count(Phase.GateSweep) + Count(Phase.GateSearch), "in the time gate's sweeps"),
        ];
        var parts = uses.Where(use => use.Count > 0).Select(use => Invariant($"{use.Count} {use.Purpose}"));
        return $"Readings: {string.Join(", ", parts)}.";
    }

    private static long FittedReadingCount(StoredRun run) =>
        run.CalibratedAps().SelectMany(ap => run.Calibration(ap)!.Fits).Sum(fit => (long)fit.Summary.Readings);

    private static string Shortened(string value) =>
        value.Length > LongestOptionValue ? value[..LongestOptionValue] + "..." : value;
}
