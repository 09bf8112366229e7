using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Host.Runs;
using static System.FormattableString;

namespace Hil.Host.Reports;

/// <summary>The page that shows a run, finished or not.</summary>
internal static class RunReport
{
    private const int MostPoints = 400;
    private const int MostRows = 24;
    private const int MostPatterns = 64;

    /// <param name="results">Of a procedure that reports for itself.</param>
    public static ReportPage Create(StoredRun run, ProcedureReport? results)
    {
        var summary = run.Summary();
        var bench = BenchFile.Of(run);
        var page = new ReportPage(summary.Name)
            .Paragraph(
                Invariant($"Run {run.Id} ({summary.Procedure}, {EnumWords.Of(summary.Status)}), ")
                    + Invariant($"started {summary.Started:yyyy-MM-dd HH:mm} UTC, seed {summary.Seed}, ")
                    + Invariant($"{summary.Readings} readings, hil {summary.Version.Split('+')[0]}.")
            )
            .Paragraph(
                $"Where the numbers come from: {RunTables.Provenance(bench, run)}. "
                    + "\"Measured\" means read from these devices, real or simulated."
            );
        var notes = run.Notes().ToLookup(note => note.IsWarning, note => note.Text);
        foreach (var warning in notes[true].Concat(results?.Warnings ?? []).Prepend(summary.Message).OfType<string>())
        {
            page.Warning(warning);
        }

        if (results is not null)
        {
            page.Heading("Results");
            results.Sentences.ToList().ForEach(sentence => page.Paragraph(sentence));
            results.Tables.ToList().ForEach(table => page.Table(table.Headers, table.Rows));
            page.Figures(results.Figures.Select(figure => (FigureRenderer.ToSvg(figure), figure.Caption)));
            page.Paragraph($"Settings: {RunLine.Describe(run, summary.Kind)}. {RunTables.ReadingCounts(run)}");
        }

        if (run.IntervalCount() > 0)
        {
            AddFlight(page, run, bench);
        }

        if (RunTables.Calibrations(run, bench) is { Rows.Length: > 0 } calibrations)
        {
            page.Heading("Calibrations").Table(calibrations.Headers, calibrations.Rows);
        }

        if (notes.Contains(false))
        {
            page.Heading("Notes");
            notes[false].ToList().ForEach(note => page.Paragraph(note));
        }

        return page.Heading("Devices")
            .Table(
                ["device", "real or simulated", "identity", "resource"],
                run.Devices()
                    .Select(device =>
                        new[] { device.Name, device.Simulated ? "simulated" : "real", device.Identity, device.Resource }
                    )
            );
    }

    private static void AddFlight(ReportPage page, StoredRun run, BenchFile bench)
    {
        var first = run.Intervals().First();
        var last = run.Intervals(run.IntervalCount() - 1).First();
        var points = RatePoint.Sample(run, MostPoints);
        var table = RunTables.Rates(RatePoint.Sample(run, MostRows));
        var options = RunSettings.Of(run).Association;
        page.Heading("Rates")
            .Paragraph(
                Invariant($"Rule: {EnumWords.Of(options.Rule)}. Patterns: ")
                    + Invariant($"{EnumWords.Of(options.Patterns)}. Calibrated surfaces: ")
                    + Invariant($"{run.CalibratedAps().Count} of {bench.Stations.Count}. Rates are in bit/s/Hz.")
            )
            .Figures(
                (
                    RunPlots.RatesOverTime(points, "minimum rate", p =>
                        (p.MeasuredMin, p.PredictedMin, p.PaperMin, p.UncalibratedMin)
                    ),
                    "The weakest UAV."
                ),
                (
                    RunPlots.RatesOverTime(points, "mean rate", p =>
                        (p.MeasuredMean, p.PredictedMean, p.PaperMean, p.UncalibratedMean)
                    ),
                    "The mean over the UAVs."
                )
            )
            .Table(table.Headers, table.Rows)
            .Paragraph(string.Join(' ', RunTables.Costs(points)));
        ChannelReport.Add(page, bench, last);
        page.Heading("The hall")
            .Figures(
                new[] { first, last }
                    .DistinctBy(interval => interval.Index)
                    .Select(interval =>
                        (
                            RunPlots.Hall(bench, run.Devices(), interval),
                            Invariant($"Serving links at {interval.Time:0.###} s, from above. Squares are ")
                                + "APs (filled: real, hollow: simulated, red: dropped); dots are UAVs."
                        )
                    )
            )
            .Heading(Invariant($"Data patterns at {last.Time:0.###} s"))
            .Paragraph("Dark is a high level; x runs to the right and y up.")
            .Figures(Patterns(run, bench, last.Index));
        AddUavs(page, run, last);
    }

    private static IEnumerable<(string Svg, string Caption)> Patterns(StoredRun run, BenchFile bench, int interval) =>
        bench
            .Scenario.AccessPoints.Take(MostPatterns)
            .Select(
                (ap, l) =>
                {
                    var pattern = run.ChunkAt(new ChunkKey(Phase.Data, l, interval))?.Patterns[0];
                    return (
                        RunPlots.Pattern(ap.Surface, pattern),
                        bench.StationOf(l).NameOf(l) + (pattern is null ? " (off)" : "")
                    );
                }
            );

    private static void AddUavs(ReportPage page, StoredRun run, IntervalResult last)
    {
        var intervals = run.Intervals(0, 1 + (run.IntervalCount() / MostPoints))
            .Select(interval => interval with { Scores = [], Findings = [] })
            .ToArray();
        page.Heading("Each UAV, averaged over the flight")
            .Table(
                ["UAV", "predicted rate", "measured rate", "Algorithm 1", "EVM (%)", "last serving APs"],
                last.Serving.Select(
                    (set, k) =>
                        new[]
                        {
                            Invariant($"{k}"),
                            RunTables.Number(intervals.Average(interval => interval.PredictedRates[k])),
                            RunTables.Number(intervals.Average(interval => interval.MeasuredRates?[k])),
                            RunTables.Number(intervals.Average(interval => interval.PaperRates?[k])),
                            RunTables.Number(100 * intervals.Average(interval => interval.Evm[k]), "F1"),
                            string.Join(' ', set),
                        }
                )
            );
    }
}
