using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using static System.FormattableString;

namespace Hil.Reports.Runs;

/// <summary>The part of a run's page that shows a flight: its rates, the channel, the hall and the patterns.</summary>
internal static class FlightSections
{
    private const int MostPlottedIntervals = 400;
    private const int MostTableRows = 24;
    private const int MostPatterns = 64;
    private const int PatternSize = 120;

    public static void Add(ReportPage page, StoredRun run, BenchFile bench)
    {
        var first = run.Intervals().First();
        var last = run.Intervals(run.IntervalCount() - 1).First();
        IntervalResult[] ends = first.Index == last.Index ? [first] : [first, last];

        AddRates(page, run, bench);
        ChannelSection.Add(page, bench, last);
        page.Heading("The hall").Figures(ends.Select(interval => HallPlot.Draw(bench, run.Devices(), interval)));
        page.Heading(Invariant($"Data patterns at {last.Time:0.###} s"))
            .Paragraph("Dark is a high level; x runs to the right and y up.")
            .Figures(DataPatterns(run, bench, last.Index));
        page.Heading("Each UAV, averaged over the flight").Table(UavTable(run, last));
    }

    private static void AddRates(ReportPage page, StoredRun run, BenchFile bench)
    {
        var points = RatePoint.Sample(run, MostPlottedIntervals);
        var options = RunSettings.Of(run).Association;
        page.Heading("Rates");
        page.Paragraph(
            $"Rule: {EnumWords.Of(options.Rule)}. Patterns: {EnumWords.Of(options.Patterns)}. "
                + Invariant($"Calibrated surfaces: {run.CalibratedAps().Count} of {bench.Stations.Count}. ")
                + "Rates are in bit/s/Hz."
        );
        page.Figures(RatePlots.Minimum(points), RatePlots.Mean(points));
        page.Table(RunTables.Rates(RatePoint.Sample(run, MostTableRows)));
        page.Paragraph(string.Join(' ', RunText.Costs(points)));
    }

    private static IEnumerable<CaptionedSvg> DataPatterns(StoredRun run, BenchFile bench, int interval)
    {
        foreach (var (ap, accessPoint) in bench.Scenario.AccessPoints.Take(MostPatterns).Index())
        {
            var pattern = run.ChunkAt(new ChunkKey(Phase.Data, ap, interval))?.Patterns[0];
            var caption = bench.StationOf(ap).NameOf(ap) + (pattern is null ? " (off)" : "");
            yield return new CaptionedSvg(PatternSvg.Draw(accessPoint.Surface, pattern, PatternSize), caption);
        }
    }

    private static ReportTable UavTable(StoredRun run, IntervalResult last)
    {
        // The scores and the findings are large, and are not needed here.
        var stride = 1 + (run.IntervalCount() / MostPlottedIntervals);
        var intervals = run.Intervals(0, stride)
            .Select(interval => interval with { Scores = [], Findings = [] })
            .ToArray();
        string[] Row(IEnumerable<int> servingAps, int uav) =>
            [
                Invariant($"{uav}"),
                RunTables.Number(intervals.Average(interval => interval.PredictedRates[uav])),
                RunTables.Number(intervals.Average(interval => interval.MeasuredRates?[uav])),
                RunTables.Number(intervals.Average(interval => interval.PaperRates?[uav])),
                RunTables.Number(100 * intervals.Average(interval => interval.Evm[uav]), "F1"),
                string.Join(' ', servingAps),
            ];

        return new ReportTable(
            ["UAV", "predicted rate", "measured rate", "Algorithm 1", "EVM (%)", "last serving APs"],
            [.. last.Serving.Select(Row)]
        );
    }
}
