using System.CommandLine;
using Hil.Bench.Calibrating;
using Hil.Bench.Export;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Host.CommandLine;

namespace Hil.Host.Runs;

/// <summary><c>hil runs export</c>.</summary>
internal sealed class ExportCommand : Command
{
    private readonly Option<string?> _out = new("--out") { Description = "The file to write. Default: the run's id, here.", HelpName = "FILE" };
    private readonly Option<string?> _format = new Option<string?>("--format")
    {
        Description =
            "csv and hdf5 hold every raw reading; rates is a CSV by UAV and interval; measurements is one AP's CSV for hil fit, and calibration its JSON; html is the report, or with --ap that calibration's. Default: by the extension of --out.",
    }.AcceptOnlyFromAmong("csv", "hdf5", "rates", "measurements", "calibration", "html");

    public ExportCommand()
        : base("export", "Write a run's readings or results to a file.")
    {
        Add(_out);
        Add(_format);
        Add(RunsCommand.Ap);
        RunsCommand.OnRun(this, Export);
    }

    private void Export(StoredRun run, ParseResult arguments, CancellationToken cancellationToken)
    {
        var path = arguments.GetValue(_out);
        var format = arguments.GetValue(_format)
            ?? Path.GetExtension(path)?.ToUpperInvariant() switch
            {
                ".H5" or ".HDF5" => "hdf5",
                ".JSON" => "calibration",
                ".HTML" => "html",
                _ => "csv",
            };
        path ??=
            run.Id
            + format switch
            {
                "hdf5" => ".h5",
                "calibration" => ".cal.json",
                "html" or "csv" => "." + format,
                _ => $".{format}.csv",
            };
        if (
            Path.GetFileName(path).StartsWith(RunStore.FileName, StringComparison.OrdinalIgnoreCase)
            && RunStore.Exists(Path.GetDirectoryName(path) ?? "")
        )
        {
            throw new InputException($"{path}: this is the run store itself; export to another file.");
        }

        switch (format)
        {
            case "hdf5":
                Hdf5Export.Write(run, path, cancellationToken);
                break;
            case "rates":
                CsvExport.WriteRates(run, path, cancellationToken);
                break;
            case "measurements":
                MeasurementFile.Write(path, StoredMeasurements.Of(run, RunsCommand.ChosenAp(run, arguments)));
                break;
            case "calibration":
                CalibrationFile.Write(path, RunFiles.Calibration(run, RunsCommand.ChosenAp(run, arguments)));
                break;
            case "html":
                TextFile.Write(path, RunFiles.Page(run, arguments.GetValue(RunsCommand.Ap)).ToString());
                break;
            default:
                CsvExport.WriteReadings(run, path, cancellationToken);
                break;
        }

        new Terminal(arguments).Write(new { RunId = run.Id, Path = path }, $"Wrote {path}.");
    }
}
