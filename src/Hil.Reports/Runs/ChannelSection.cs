using Hil.Association.Learning;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Core.Channels;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Reports.Runs;

/// <summary>
/// The part of a run's report that shows what the APs heard in one interval, and how the plan and the forecast held.
/// </summary>
internal static class ChannelSection
{
    private const int MostMaps = 64;

    private const string MapExplanation =
        "Where each AP's power comes from. "
        + "A disc is the view in front of the surface, with its normal in the middle, x to the right and y up. "
        + "Yellow is the strongest direction and dark blue 30 dB less; rings are the planned directions. "
        + "Only a measured field shows single echoes: "
        + "the other maps have the planned rays at their measured strengths, over an even floor of echoes.";

    public static void Add(ReportPage page, BenchFile bench, IntervalResult interval)
    {
        if (interval.Findings.Count == 0)
        {
            return;
        }

        page.Heading(Invariant($"The channel at {interval.Time:0.###} s"));
        if (bench.Scenario.Channel is { } channel && bench.Stations.Any(station => station.IsSimulated))
        {
            page.Paragraph($"The simulated APs heard {channel.Description}. The loop knew only the flight plan.");
        }

        var reasons = interval.Findings.GroupBy(finding => (finding.Basis, finding.Reason), finding => finding.Ap);
        foreach (var aps in reasons)
        {
            var who = aps.Count() == interval.Findings.Count ? "Every AP" : $"AP {string.Join(", ", aps)}";
            page.Paragraph($"{who}: designed on {DesignBasisText.Of(aps.Key.Basis)}, since {aps.Key.Reason}.");
        }

        page.Figures(UnexplainedPower(interval.Findings), PredictedRates(interval));
        page.Paragraph(MapExplanation).Figures(ArrivalMaps(bench, interval));
    }

    private static IEnumerable<CaptionedSvg> ArrivalMaps(BenchFile bench, IntervalResult interval)
    {
        var planned = HallChannel.At(bench.Scenario, TimeSpan.FromSeconds(interval.Time));
        foreach (var finding in interval.Findings.Take(MostMaps))
        {
            var svg = ArrivalMap.Draw(finding, planned.ArrivalsAt(finding.Ap));
            yield return new CaptionedSvg(svg, bench.StationOf(finding.Ap).NameOf(finding.Ap));
        }
    }

    private static CaptionedSvg UnexplainedPower(IReadOnlyList<ApFinding> findings)
    {
        var plot = Chart.Create("AP", "not explained by the plan (%)");
        var bars = new RectangleBarSeries { FillColor = Chart.Colour(Chart.Blue), StrokeThickness = 0 };
        foreach (var finding in findings)
        {
            var percent = 100 * ((1 - finding.Explained) ?? 0);
            bars.Items.Add(new RectangleBarItem(finding.Ap - 0.35, 0, finding.Ap + 0.35, percent));
        }

        plot.Series.Add(bars);
        plot.XAxis().MinimumMajorStep = 1;
        plot.YAxis().Minimum = 0;
        plot.YAxis().Maximum = Math.Max(1, 1.1 * bars.Items.Max(bar => bar.Y1));
        return new CaptionedSvg(
            plot.ToSvg(),
            "The share of each AP's probe power that one ray from each planned direction leaves unexplained."
        );
    }

    private static CaptionedSvg PredictedRates(IntervalResult interval)
    {
        var plot = Chart.Create("UAV", "rate (bit/s/Hz)");
        var ranges = new LineSeries
        {
            Title = "90% interval",
            Color = OxyColors.Silver,
            StrokeThickness = 6,
        };
        var bounds = (interval.PredictedLow ?? []).Zip(interval.PredictedHigh ?? []);
        foreach (var (uav, (low, high)) in bounds.Index())
        {
            ranges.Points.AddRange([new DataPoint(uav, low), new DataPoint(uav, high), DataPoint.Undefined]);
        }

        plot.Series.Add(ranges);
        plot.Series.Add(Dots("predicted", interval.PredictedRates, MarkerType.Plus, Chart.Colour(Chart.DarkGrey)));
        plot.Series.Add(Dots("measured", interval.MeasuredRates ?? [], MarkerType.Circle, Chart.Colour(Chart.Blue)));
        plot.XAxis().MinimumMajorStep = 1;
        plot.XAxis().Minimum = -0.6;
        plot.XAxis().Maximum = interval.PredictedRates.Count - 0.4;
        plot.YAxis().Minimum = 0;
        plot.YAxis().MaximumPadding = 0.1;
        return new CaptionedSvg(
            plot.ToSvg(),
            "Each UAV's predicted rate with its 90% interval, and the rate then measured."
        );
    }

    private static ScatterSeries Dots(string title, IReadOnlyList<double> rates, MarkerType marker, OxyColor colour)
    {
        var dots = new ScatterSeries
        {
            Title = title,
            MarkerType = marker,
            MarkerFill = colour,
            MarkerStroke = colour,
            MarkerSize = 3.5,
        };
        dots.Points.AddRange(rates.Select((rate, uav) => new ScatterPoint(uav, rate)));
        return dots;
    }
}
