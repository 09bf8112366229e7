using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using Hil.Reports.Runs;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>Prints a stored run on standard output, as text or as JSON.</summary>
internal sealed class RunPrinter(Terminal terminal, RunFiles files)
{
    private const int MostRateRows = 20;

    private readonly StoredRun _run = files.Run;

    /// <param name="reportPath">Null if the run's HTML report has not been written.</param>
    public void Print(string? reportPath)
    {
        var results = files.Report.Results;
        terminal.Warn(results?.Warnings ?? []);
        if (terminal.Json)
        {
            PrintJson(results, reportPath);
        }
        else
        {
            PrintText(results, reportPath);
        }
    }

    private void PrintJson(ProcedureReport? results, string? reportPath)
    {
        var summary = _run.Summary();
        terminal.WriteJson(
            new
            {
                RunId = _run.Id,
                summary.Id,
                Kind = summary.Procedure,
                summary.Name,
                summary.Status,
                summary.Readings,
                summary.Seed,
                summary.Version,
                summary.Started,
                summary.Finished,
                summary.Message,
                Report = reportPath,
                Devices = _run.Devices(),
                Notes = _run.Notes(),
                Calibrations = _run.CalibratedAps().Select(CalibrationJson),
                Intervals = _run.Intervals(),
                Result = results?.Values,
            }
        );
    }

    private object CalibrationJson(int ap)
    {
        var calibration = _run.Calibration(ap)!;
        return new
        {
            Ap = ap,
            calibration.Fits[0].Summary.Model,
            calibration.ValidationNmseDb,
            calibration.DeadElements,
            calibration.StuckElements,
        };
    }

    private void PrintText(ProcedureReport? results, string? reportPath)
    {
        var summary = _run.Summary();
        var bench = BenchFile.Of(_run);
        terminal.WriteLine(
            Invariant($"Run {_run.Id}, \"{summary.Name}\": {summary.Procedure}, {EnumWords.Of(summary.Status)}, ")
                + Invariant($"{summary.Readings} readings; {RunText.Provenance(bench, _run)}.")
        );
        if (RunText.ReadingCounts(_run) is { } counts)
        {
            terminal.WriteLine(counts);
        }

        if (results is not null)
        {
            foreach (var table in results.Tables)
            {
                terminal.WriteTable(table);
            }

            terminal.WriteLines(results.Sentences);
        }
        else if (_run.IntervalCount() > 0)
        {
            PrintRates();
        }
        else if (summary.Kind != RunKind.Check && _run.CalibratedAps().Count > 0)
        {
            terminal.WriteTable(RunTables.Calibrations(_run, bench));
        }

        if (reportPath is not null)
        {
            terminal.WriteLine($"Report: {reportPath}");
        }
    }

    private void PrintRates()
    {
        var points = RatePoint.Sample(_run, MostRateRows);
        var isCompared = points.Any(point => point.PaperMean is not null);
        var methods = isCompared ? ", under joint design and under Algorithm 1" : "";
        terminal.WriteLine($"Rates of the UAVs in bit/s/Hz{methods}:");
        terminal.WriteTable(RunTables.Rates(points));
        terminal.WriteLines(RunText.Costs(points));
    }
}
