using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Export;

/// <summary>A run as CSV, streamed from the store.</summary>
public static class CsvExport
{
    private static readonly string[] ReadingColumns =
    [
        "run",
        "phase",
        "ap",
        "step",
        "index",
        "stream",
        "taken",
        "frequency_hz",
        "theta_deg",
        "phi_deg",
        "re",
        "im",
    ];

    /// <summary>The columns that follow a UAV's serving set, each with its value for an interval and a UAV.</summary>
    private static readonly (string Name, Func<IntervalResult, int, double?> Value)[] RateColumns =
    [
        ("predicted_rate", (interval, uav) => interval.PredictedRates[uav]),
        ("measured_rate", (interval, uav) => interval.MeasuredRates?[uav]),
        ("evm", (interval, uav) => interval.Evm[uav]),
        ("uncalibrated_predicted_rate", (interval, uav) => interval.Uncalibrated?.PredictedRates[uav]),
        ("uncalibrated_measured_rate", (interval, uav) => interval.Uncalibrated?.MeasuredRates?[uav]),
        ("predicted_low", (interval, uav) => interval.PredictedLow?[uav]),
        ("predicted_high", (interval, uav) => interval.PredictedHigh?[uav]),
        ("paper_rate", (interval, uav) => interval.PaperRates?[uav]),
    ];

    /// <summary>A row for each raw reading, with its pattern in the columns e0, e1 and so on.</summary>
    public static void WriteReadings(StoredRun run, string path, CancellationToken cancellationToken) =>
        TextFile.WriteText(path, writer => WriteReadings(run, writer, cancellationToken));

    /// <summary>A row for each UAV in each interval.</summary>
    public static void WriteRates(StoredRun run, string path, CancellationToken cancellationToken) =>
        TextFile.WriteText(path, writer => WriteRates(run, writer, cancellationToken));

    private static void WriteReadings(StoredRun run, TextWriter writer, CancellationToken cancellationToken)
    {
        var groups = run.Groups();
        var elements = groups.Select(group => group.Elements).DefaultIfEmpty().Max();
        var name = run.Summary().Name;
        var units = new ReadingUnits(run, BenchFile.Of(run));

        // A column for each unit that the run has. A row fills the one of its own receiver.
        var powerUnits = groups
            .Select(group => units.PowerUnitOf(group.Ap))
            .Distinct()
            .DefaultIfEmpty(PowerUnit.Dbm)
            .ToArray();
        var levelColumns = Enumerable.Range(0, elements).Select(n => Invariant($"e{n}"));
        using var csv = new CsvOutput(writer);
        csv.Header([.. ReadingColumns, .. powerUnits.Select(PowerUnit.ColumnOf), "disturbance", .. levelColumns]);

        // A run that is still recording is exported as it stood.
        foreach (var chunk in run.Chunks().Take(groups.Sum(group => group.Chunks)))
        {
            cancellationToken.ThrowIfCancellationRequested();
            var offsetDb = units.PowerOffsetDb(chunk);
            var ownUnit = units.PowerUnitOf(chunk.Key.Ap);
            for (var i = 0; i < chunk.Readings.Count; i++)
            {
                csv.Text(name);
                WriteReading(csv, chunk, i);
                foreach (var unit in powerUnits)
                {
                    csv.Number(unit == ownUnit ? (20 * Math.Log10(chunk.Readings[i].Magnitude)) + offsetDb : null);
                }

                csv.Number(chunk.Disturbance);
                WriteLevels(csv, chunk.PatternOf(i), elements);
                csv.EndRow();
            }
        }
    }

    /// <summary>The columns from phase to im.</summary>
    private static void WriteReading(CsvOutput csv, Chunk chunk, int index)
    {
        csv.Text(PhaseName.Of(chunk.Key.Phase));
        csv.Integer(chunk.Key.Ap);
        csv.Integer(chunk.Key.Step);

        // The columns index and stream. Outside a sounding, the second holds the switch port.
        csv.Integer(chunk.IsSounding ? chunk.Key.Index : index);
        csv.Integer(chunk.IsSounding ? index : chunk.Port);
        csv.Text(Invariant($"{chunk.Taken:O}"));
        csv.Number(chunk.Frequency.Hertz);
        csv.Number(chunk.Direction?.Theta.Degrees);
        csv.Number(chunk.Direction?.Phi.Degrees);
        csv.Number(chunk.HasPhase ? chunk.Readings[index].Real : null);
        csv.Number(chunk.HasPhase ? chunk.Readings[index].Imaginary : null);
    }

    private static void WriteLevels(CsvOutput csv, Pattern pattern, int columns)
    {
        for (var element = 0; element < columns; element++)
        {
            csv.Integer(element < pattern.Count ? pattern[element] : null);
        }
    }

    private static void WriteRates(StoredRun run, TextWriter writer, CancellationToken cancellationToken)
    {
        var name = run.Summary().Name;
        using var csv = new CsvOutput(writer);
        csv.Header(["run", "interval", "time", "uav", "serving", .. RateColumns.Select(column => column.Name)]);
        foreach (var interval in run.Intervals())
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (var uav = 0; uav < interval.Serving.Count; uav++)
            {
                csv.Text(name);
                csv.Integer(interval.Index);
                csv.Number(interval.Time);
                csv.Integer(uav);
                csv.Text(string.Join(' ', interval.Serving[uav]));
                foreach (var column in RateColumns)
                {
                    csv.Number(column.Value(interval, uav));
                }

                csv.EndRow();
            }
        }
    }
}
