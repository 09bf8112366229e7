using System.Globalization;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using static System.FormattableString;

namespace Hil.Reports.Runs;

/// <summary>The tables about a run that the terminal and the run's page share.</summary>
internal static class RunTables
{
    private const int MostElementsListed = 8;

    /// <summary>The text of a cell, which is a dash where there is no value.</summary>
    public static string Number(double? value, string format = "F3") =>
        value?.ToString(format, CultureInfo.InvariantCulture) ?? "-";

    /// <summary>A row for each interval, and one with their average.</summary>
    public static ReportTable Rates(IReadOnlyList<RatePoint> points)
    {
        var columns = RateColumns(points);
        List<string> Row(string label, IEnumerable<RatePoint> averaged) =>
            [label, .. columns.Select(column => Number(averaged.Average(column.Value)))];

        List<string> headers = ["time (s)", .. columns.Select(column => column.Header)];
        var rows = points.Select(point => Row(Number(point.Time, "0.###"), [point])).ToArray();
        var average = Row("average", points);
        if (points.Any(point => point.DesignedOn.Length > 0))
        {
            headers.Add("designed on");
            average.Add("");
            foreach (var (row, point) in rows.Zip(points))
            {
                row.Add(point.DesignedOn);
            }
        }

        return new ReportTable(headers, [.. rows, average]);
    }

    /// <summary>A row for each surface that the run has a calibration of.</summary>
    public static ReportTable Calibrations(StoredRun run, BenchFile bench)
    {
        string[] Row(int ap)
        {
            var calibration = run.Calibration(ap)!;
            return
            [
                bench.StationOf(ap).Name,
                Invariant($"{calibration.Fits.Sum(fit => fit.Summary.Readings)}"),
                Number(calibration.ValidationNmseDb, "F1"),
                Elements(calibration.DeadElements),
                Elements(calibration.StuckElements),
                calibration.Fits[0].Summary.Model,
            ];
        }

        return new ReportTable(
            ["surface", "readings fitted", "validation error (dB)", "dead", "stuck", "model"],
            [.. run.CalibratedAps().Select(Row)]
        );
    }

    public static ReportTable Devices(StoredRun run)
    {
        static string[] Row(DeviceRecord device) =>
            [device.Name, device.Simulated ? "simulated" : "real", device.Identity, device.Resource];

        return new ReportTable(["device", "real or simulated", "identity", "resource"], [.. run.Devices().Select(Row)]);
    }

    private static List<(string Header, Func<RatePoint, double?> Value)> RateColumns(IReadOnlyList<RatePoint> points)
    {
        List<(string Header, Func<RatePoint, double?> Value)> columns =
        [
            ("predicted min", point => point.PredictedMin),
            ("measured min", point => point.MeasuredMin),
            ("predicted mean", point => point.PredictedMean),
            ("measured mean", point => point.MeasuredMean),
        ];
        if (points.Any(point => point.PaperMean is not null))
        {
            columns.Insert(2, ("Algorithm 1 min", point => point.PaperMin));
            columns.Add(("Algorithm 1 mean", point => point.PaperMean));
        }

        if (points.Any(point => point.UncalibratedMean is not null))
        {
            columns.Add(("uncalibrated min", point => point.UncalibratedMin));
            columns.Add(("uncalibrated mean", point => point.UncalibratedMean));
        }

        return columns;
    }

    private static string Elements(IReadOnlyList<int> elements) =>
        elements.Count switch
        {
            0 => "none",
            <= MostElementsListed => string.Join(' ', elements),
            _ => Invariant($"{elements.Count} elements"),
        };
}
