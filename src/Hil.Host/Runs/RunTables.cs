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
        if (points.Any(p => p.UncalibratedMean is not null))
        {
            columns.AddRange([("uncalibrated min", p => p.UncalibratedMin), ("uncalibrated mean", p => p.UncalibratedMean)]);
        }

        string[] Row(string label, IEnumerable<RatePoint> over) => [label, .. columns.Select(column => Number(over.Average(column.Value)))];
        return (
            ["time (s)", .. columns.Select(column => column.Header)],
            [.. points.Select(p => Row(Number(p.Time, "0.###"), [p])), Row("average", points)]
        );
    }

    public static (string[] Headers, string[][] Rows) Calibrations(StoredRun run, BenchFile bench) =>
        (
            ["surface", "readings", "held-out error (dB)", "dead", "stuck", "model"],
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

    public static string Provenance(BenchFile bench) =>
        string.Join(
            "; ",
            bench
                .Stations.GroupBy(station => station.Provenance)
                .Select(same =>
                    same.Count() == bench.Stations.Count
                        ? $"every AP is {same.Key}"
                        : $"AP {string.Join(", ", same.SelectMany(station => station.Aps))}: {same.Key}"
                )
        );

    private static string Elements(IReadOnlyList<int> elements) =>
        elements.Count == 0 ? "none"
        : elements.Count <= 8 ? string.Join(' ', elements)
        : Invariant($"{elements.Count} elements");
}
