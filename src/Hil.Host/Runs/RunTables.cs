using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>The tables that the terminal and the report share.</summary>
internal static class RunTables
{
    public static string Number(double? value, string format = "F3") =>
        value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "-";

    public static (string[] Headers, string[][] Rows) Rates(IReadOnlyList<RatePoint> points)
    {
        List<(string Header, Func<RatePoint, double?> Value)> columns =
        [
            ("predicted min", p => p.PredictedMin),
            ("measured min", p => p.MeasuredMin),
            ("predicted mean", p => p.PredictedMean),
            ("measured mean", p => p.MeasuredMean),
        ];
        if (points.Any(p => p.PaperMean is not null))
        {
            columns.Insert(2, ("Algorithm 1 min", p => p.PaperMin));
            columns.Add(("Algorithm 1 mean", p => p.PaperMean));
        }

        if (points.Any(p => p.UncalibratedMean is not null))
        {
            columns.AddRange([
                ("uncalibrated min", p => p.UncalibratedMin),
                ("uncalibrated mean", p => p.UncalibratedMean),
            ]);
        }

        string[] Row(string label, IEnumerable<RatePoint> over) =>
            [label, .. columns.Select(column => Number(over.Average(column.Value)))];
        string[] headers = ["time (s)", .. columns.Select(column => column.Header)];
        string[][] rows = [.. points.Select(p => Row(Number(p.Time, "0.###"), [p])), Row("average", points)];
        if (points.All(p => p.DesignedOn.Length == 0))
        {
            return (headers, rows);
        }

        var bases = points.Select(p => p.DesignedOn).Append("");
        return ([.. headers, "designed on"], [.. rows.Zip(bases, (row, basis) => row.Append(basis).ToArray())]);
    }

    /// <summary>
    /// What the intervals cost and how their forecasts held, in sentences. Runs of release 0.1.0 have none.
    /// </summary>
    public static IEnumerable<string> Costs(IReadOnlyList<RatePoint> points)
    {
        if (points.Any(p => p.Captures > 0))
        {
            var most = points.MaxBy(p => p.Captures)!;
            var varies = points.Any(p => p.Captures != most.Captures);
            yield return Invariant($"An interval took {points.Average(p => p.Captures):0.#} captures at each AP ")
                + Invariant($"and {1e3 * points.Average(p => p.AirTime):0.#} ms on the air")
                + (
                    varies
                        ? Invariant($" on average, and at most {most.Captures} and {1e3 * most.AirTime:0.#} ms.")
                        : "."
                );
        }

        if (points.Average(p => p.Covered) is { } covered)
        {
            yield return Invariant(
                $"{100 * covered:0}% of the UAVs' measured rates lay in their predicted 90% intervals."
            );
        }
    }

    public static (string[] Headers, string[][] Rows) Calibrations(StoredRun run, BenchFile bench) =>
        (
            ["surface", "readings fitted", "validation error (dB)", "dead", "stuck", "model"],
            [
                .. from ap in run.CalibratedAps()
                let calibration = run.Calibration(ap)!
                select new[]
                {
                    bench.StationOf(ap).Name,
                    Invariant($"{calibration.Fits.Sum(fit => fit.Summary.Readings)}"),
                    Number(calibration.ValidationNmseDb, "F1"),
                    Elements(calibration.DeadElements),
                    Elements(calibration.StuckElements),
                    calibration.Fits[0].Summary.Model,
                },
            ]
        );

    /// <param name="run">Its devices' identities show a twin that the bench file takes for real.</param>
    public static string Provenance(BenchFile bench, StoredRun? run = null)
    {
        var devices = run?.Devices() ?? [];
        var isLoop = run?.Summary().Kind == RunKind.Run;
        string Of(StationSpec station) =>
            (station.IsTwinAmong(devices) ? "simulated" : "measured")
            + (
                isLoop && station.IsStandIn
                    ? " on a turntable, with the scenario's path loss and "
                        + $"shadowing (the one surface \"{station.Name}\" plays them all)"
                    : ""
            );
        return string.Join(
            "; ",
            bench
                .Stations.GroupBy(Of)
                .Select(same =>
                    same.Count() == bench.Stations.Count
                        ? $"every AP is {same.Key}"
                        : $"AP {string.Join(", ", same.SelectMany(station => station.Aps))}: {same.Key}"
                )
        );
    }

    /// <summary>Why a run has more readings than its result uses; null for the loop, and when it has no more.</summary>
    public static string? ReadingCounts(StoredRun run)
    {
        var counts = run.Groups()
            .GroupBy(group => group.Phase)
            .ToDictionary(phase => phase.Key, phase => phase.Sum(group => group.Readings));
        if (
            run.Summary().Kind == RunKind.Run
            || counts.Count == 0
            || (counts.Count == 1 && !counts.ContainsKey(Phase.Calibration))
        )
        {
            return null;
        }

        var planned = counts.GetValueOrDefault(Phase.Calibration);
        var fitted =
            planned == 0
                ? 0
                : run.CalibratedAps().Sum(ap => run.Calibration(ap)!.Fits.Sum(fit => (long)fit.Summary.Readings));
        var split =
            fitted > 0 && run.Summary().Status == RunStatus.Completed
                ? Invariant($" ({fitted} fitted, and {planned - fitted} references that follow drift)")
                : "";
        (long Count, string Use)[] uses =
        [
            (planned, "of the plan" + split),
            (counts.GetValueOrDefault(Phase.Measurement) + counts.GetValueOrDefault(Phase.Check), "asked for"),
            (counts.GetValueOrDefault(Phase.Settling), "for the settling time"),
            (counts.GetValueOrDefault(Phase.Reference), "repeated to show drift"),
            (
                counts.GetValueOrDefault(Phase.GateSweep) + counts.GetValueOrDefault(Phase.GateSearch),
                "in the time gate's sweeps"
            ),
        ];
        var parts = uses.Where(use => use.Count > 0).Select(use => Invariant($"{use.Count} {use.Use}"));
        return $"Readings: {string.Join(", ", parts)}.";
    }

    private static string Elements(IReadOnlyList<int> elements)
    {
        if (elements.Count == 0)
        {
            return "none";
        }

        return elements.Count <= 8 ? string.Join(' ', elements) : Invariant($"{elements.Count} elements");
    }
}
