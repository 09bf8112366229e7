using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Runs;

/// <summary>A stored run on standard output.</summary>
internal sealed class RunPrinter(Terminal terminal, StoredRun run)
{
    private const int MostRows = 20;

    public void Print(string? report)
    {
        var summary = run.Summary();
        if (terminal.Json)
        {
            terminal.WriteJson(
                new
                {
                    RunId = run.Id,
                    summary.Id,
                    summary.Kind,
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
                }
            );
            return;
        }

        var bench = BenchFile.Of(run);
        terminal.WriteLine(
            Invariant(
                $"Run {run.Id}, \"{summary.Name}\": {EnumWords.Of(summary.Kind)}, {EnumWords.Of(summary.Status)}, {summary.Readings} readings; {RunTables.Provenance(bench)}."
            )
        );
        if (run.IntervalCount() > 0)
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
