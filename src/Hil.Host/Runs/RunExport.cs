using Hil.Bench.Calibrating;
using Hil.Bench.Export;
using Hil.Bench.Measuring;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;

namespace Hil.Host.Runs;

/// <summary>The formats in which a run can be written, for the command line and the HTTP API.</summary>
internal static class RunExport
{
    /// <summary>Each format, and how its files end unless the user says.</summary>
    public static IReadOnlyDictionary<string, string> Extensions { get; } =
        new Dictionary<string, string>
        {
            ["csv"] = ".csv",
            ["hdf5"] = ".h5",
            ["mat"] = ".mat",
            ["npz"] = ".npz",
            ["rates"] = ".rates.csv",
            ["measurements"] = ".measurements.csv",
            ["output"] = ".output.csv",
            ["calibration"] = ".cal.json",
            ["html"] = ".html",
        };

    /// <summary>By the extension. A name without one is CSV.</summary>
    public static string FormatOf(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CSV" or "" => "csv",
            ".H5" or ".HDF5" => "hdf5",
            ".MAT" => "mat",
            ".NPZ" => "npz",
            ".JSON" => "calibration",
            ".HTML" => "html",
            _ => throw new InputException(
                $"{path}: its extension names no format; use .csv, .mat, .npz, .h5, .json or .html, or give --format."
            ),
        };

    /// <summary>For a procedure's <c>--out</c>, where CSV means its own result.</summary>
    public static string FormatOfOutput(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CSV" or "" => "output",
            ".H5" or ".HDF5" or ".MAT" or ".NPZ" => FormatOf(path),
            _ => throw new InputException($"{path}: its extension names no format; use .csv, .mat, .npz or .h5."),
        };

    /// <summary>Refuses the store's database, and the journal files that SQLite keeps beside it.</summary>
    public static void RequireNotTheStore(string path)
    {
        var hasStoreName = Path.GetFileName(path).StartsWith(RunStore.FileName, StringComparison.OrdinalIgnoreCase);
        if (hasStoreName && RunStore.Exists(Path.GetDirectoryName(path) ?? ""))
        {
            throw new InputException($"{path}: this is the run store itself; export to another file.");
        }
    }

    /// <summary>
    /// The first AP with calibration readings, or else with a measurement, or else with a calibration.
    /// </summary>
    public static int DefaultAp(StoredRun run) =>
        run.Groups().Where(group => group.Phase == Phase.Calibration).Min(group => (int?)group.Ap)
        ?? MeasuredRows.ApOf(run)
        ?? run.CalibratedAps().DefaultIfEmpty().Min();

    public static void Write(RunFiles files, string format, string path, int? ap, CancellationToken cancellationToken)
    {
        var run = files.Run;
        RequireNotTheStore(path);
        switch (format)
        {
            case "hdf5":
                Hdf5Export.Write(run, path, cancellationToken);
                break;
            case "mat":
                MatExport.Write(run, path, cancellationToken);
                break;
            case "npz":
                NpzExport.Write(run, path, cancellationToken);
                break;
            case "rates":
                CsvExport.WriteRates(run, path, cancellationToken);
                break;
            case "measurements" when MeasuredRows.ApOf(run) is { } measured && (ap ?? measured) == measured:
                TextFile.WriteText(path, writer => MeasuredRows.Write(run, writer));
                break;
            case "measurements":
                MeasurementFile.Write(path, StoredMeasurements.Of(run, ap ?? DefaultAp(run)));
                break;
            case "output":
                TextFile.WriteText(path, files.WriteOutput);
                break;
            case "calibration":
                CalibrationFile.Write(path, files.Report.RequireCalibration(ap ?? DefaultAp(run)));
                break;
            case "html":
                TextFile.Write(path, files.Page(ap));
                break;
            default:
                CsvExport.WriteReadings(run, path, cancellationToken);
                break;
        }
    }
}
