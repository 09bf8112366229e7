using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>A stored run on standard output.</summary>
internal sealed class RunPrinter(Terminal terminal, RunFiles files)
{
    private const int MostRows = 20;

    public void Print(string? report)
    {
        var run = files.Run;
        var summary = run.Summary();
        var results = files.Results;
        results?.Warnings.ToList().ForEach(terminal.Warn);
        if (terminal.Json)
        {
            terminal.WriteJson(
                new
                {
                    RunId = run.Id,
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
                    Report = report,
                    Devices = run.Devices(),
                    Notes = run.Notes(),
                    Calibrations = run.CalibratedAps()
                        .Select(ap =>
                            run.Calibration(ap) is { } fit
                                ? new
                                {
                                    Ap = ap,
                                    fit.Fits[0].Summary.Model,
                                    fit.ValidationNmseDb,
                                    fit.DeadElements,
                                    fit.StuckElements,
                                }
                                : null
                        ),
                    Intervals = run.Intervals(),
                    Result = results?.Values,
                }
            );
            return;
        }

        var bench = BenchFile.Of(run);
        terminal.WriteLine(
            Invariant($"Run {run.Id}, \"{summary.Name}\": {summary.Procedure}, {EnumWords.Of(summary.Status)}, ")
                + Invariant($"{summary.Readings} readings; {RunTables.Provenance(bench, run)}.")
        );
        if (RunTables.ReadingCounts(run) is { } counts)
        {
            terminal.WriteLine(counts);
        }

        if (results is not null)
        {
            results.Tables.ToList().ForEach(table => terminal.WriteTable(table.Headers, table.Rows));
            results.Sentences.ToList().ForEach(terminal.WriteLine);
        }
        else if (run.IntervalCount() > 0)
        {
            var points = RatePoint.Sample(run, MostRows);
            var isCompared = points.Any(point => point.PaperMean is not null);
            terminal.WriteLine(
                $"Rates of the UAVs in bit/s/Hz{(isCompared ? ", under joint design and under Algorithm 1" : "")}:"
            );
            Table(RunTables.Rates(points));
            RunTables.Costs(points).ToList().ForEach(terminal.WriteLine);
        }
        else if (summary.Kind != RunKind.Check && run.CalibratedAps().Count > 0)
        {
            Table(RunTables.Calibrations(run, bench));
        }

        if (report is not null)
        {
            terminal.WriteLine($"Report: {report}");
        }
    }

    private void Table((string[] Headers, string[][] Rows) table) => terminal.WriteTable(table.Headers, table.Rows);
}
