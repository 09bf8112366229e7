using Hil.Bench.Files;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Reports.Pages;
using static System.FormattableString;

namespace Hil.Reports.Runs;

/// <summary>Lays out the page of a run: what it was, its warnings, its results, and the devices that it used.</summary>
internal static class RunPage
{
    /// <param name="results">Of a procedure that reports for itself.</param>
    public static ReportPage Create(StoredRun run, ProcedureReport? results)
    {
        var summary = run.Summary();
        var bench = BenchFile.Of(run);
        var notes = run.Notes();
        var page = new ReportPage(summary.Name);
        page.Paragraph(
            Invariant($"Run {run.Id} ({summary.Procedure}, {EnumWords.Of(summary.Status)}), ")
                + Invariant($"started {summary.Started:yyyy-MM-dd HH:mm} UTC, seed {summary.Seed}, ")
                + Invariant($"{summary.Readings} readings, hil {summary.Version.Split('+')[0]}.")
        );
        page.Paragraph(
            $"Where the numbers come from: {RunText.Provenance(bench, run)}. "
                + "\"Measured\" means read from these devices, real or simulated."
        );
        if (summary.Message is not null)
        {
            page.Warnings(summary.Message);
        }

        page.Warnings(notes.Where(note => note.IsWarning).Select(note => note.Text));
        if (results is not null)
        {
            AddResults(page, results);
            page.Paragraph($"Settings: {RunText.Settings(run, summary.Kind)}. {RunText.ReadingCounts(run)}");
        }

        if (run.IntervalCount() > 0)
        {
            FlightSections.Add(page, run, bench);
        }

        if (RunTables.Calibrations(run, bench) is { Rows.Count: > 0 } calibrations)
        {
            page.Heading("Calibrations").Table(calibrations);
        }

        var remarks = notes.Where(note => !note.IsWarning).Select(note => note.Text).ToArray();
        if (remarks.Length > 0)
        {
            page.Heading("Notes").Paragraphs(remarks);
        }

        return page.Heading("Devices").Table(RunTables.Devices(run));
    }

    private static void AddResults(ReportPage page, ProcedureReport results)
    {
        page.Warnings(results.Warnings);
        page.Heading("Results").Paragraphs(results.Sentences);
        foreach (var table in results.Tables)
        {
            page.Table(table);
        }

        page.Figures(results.Figures.Select(figure => new CaptionedSvg(FigureRenderer.ToSvg(figure), figure.Caption)));
    }
}
