using System.Globalization;
using System.Text;
using Hil.Association.Learning;
using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Core.Channels;
using OxyPlot;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Host.Reports;

/// <summary>
/// The part of a run's report that shows what the APs heard in one interval, and how the plan and the forecast held.
/// </summary>
internal static class ChannelReport
{
    private const int MostMaps = 64;

    /// <summary>A map's floor in dB, and its colours from there up to its peak: five points of viridis.</summary>
    private const double FloorDb = -30;
    private static readonly OxyPalette Palette = OxyPalette.Interpolate(
        31,
        [.. "#440154 #3B528B #21918C #5EC962 #FDE725".Split(' ').Select(OxyColor.Parse)]
    );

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

        var planned = HallChannel.At(bench.Scenario, TimeSpan.FromSeconds(interval.Time));
        (string, string) MapOf(ApFinding finding) =>
            (PowerMap(finding, planned.ArrivalsAt(finding.Ap)), bench.StationOf(finding.Ap).NameOf(finding.Ap));
        page.Figures(
                (
                    PlanFit(interval.Findings),
                    "The share of each AP's probe power that one ray from each planned direction leaves unexplained."
                ),
                (Forecast(interval), "Each UAV's predicted rate with its 90% interval, and the rate then measured.")
            )
            .Paragraph(
                "Where each AP's power comes from. A disc is the view in front of the surface, "
                    + "with its normal in the middle, "
                    + "x to the right and y up. Yellow is the strongest direction "
                    + "and dark blue 30 dB less; rings are the planned "
                    + "directions. Only a measured field shows single echoes: "
                    + "the other maps have the planned rays at their "
                    + "measured strengths, over an even floor of echoes."
            )
            .Figures(interval.Findings.Take(MostMaps).Select(MapOf));
    }

    private static string PlanFit(IReadOnlyList<ApFinding> findings)
    {
        var plot = Chart.Create("AP", "not explained by the plan (%)");
        var bars = new RectangleBarSeries { FillColor = Chart.Colour(0), StrokeThickness = 0 };
        foreach (var finding in findings)
        {
            bars.Items.Add(
                new RectangleBarItem(finding.Ap - 0.35, 0, finding.Ap + 0.35, 100 * (1 - finding.Explained ?? 0))
            );
        }

        plot.Series.Add(bars);
        plot.Axes[0].MinimumMajorStep = 1;
        plot.Axes[1].Minimum = 0;
        plot.Axes[1].Maximum = Math.Max(1, 1.1 * bars.Items.Max(bar => bar.Y1));
        return plot.ToSvg();
    }

    private static string Forecast(IntervalResult interval)
    {
        var plot = Chart.Create("UAV", "rate (bit/s/Hz)");
        var ranges = new LineSeries
        {
            Title = "90% interval",
            Color = OxyColors.Silver,
            StrokeThickness = 6,
        };
        foreach (var (k, (low, high)) in (interval.PredictedLow ?? []).Zip(interval.PredictedHigh ?? []).Index())
        {
            ranges.Points.AddRange([new DataPoint(k, low), new DataPoint(k, high), DataPoint.Undefined]);
        }

        plot.Series.Add(ranges);
        plot.Series.Add(Dots("predicted", interval.PredictedRates, MarkerType.Plus, Chart.Colour(6)));
        plot.Series.Add(Dots("measured", interval.MeasuredRates ?? [], MarkerType.Circle, Chart.Colour(0)));
        plot.Axes[0].MinimumMajorStep = 1;
        plot.Axes[0].Minimum = -0.6;
        plot.Axes[0].Maximum = interval.PredictedRates.Count - 0.4;
        plot.Axes[1].Minimum = 0;
        plot.Axes[1].MaximumPadding = 0.1;
        return plot.ToSvg();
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
        dots.Points.AddRange(rates.Select((rate, k) => new ScatterPoint(k, rate)));
        return dots;
    }

    /// <summary>In units of one cell, with the origin at the normal.</summary>
    private static string PowerMap(ApFinding finding, IReadOnlyList<Arrival> planned)
    {
        const int Size = ApFinding.MapSize;
        const int Radius = (Size - 1) / 2;
        var svg = new StringBuilder("<svg xmlns='http://www.w3.org/2000/svg' width='120' height='120' ");
        svg.Append(CultureInfo.InvariantCulture, $"viewBox='{-Size / 2.0} {-Size / 2.0} {Size} {Size}'>");
        foreach (var (cell, level) in finding.PowerMapDb.Index().Where(cell => cell.Item is not null))
        {
            var colour = Palette.Colors[(int)(level!.Value - FloorDb)];
            var x = (cell % Size) - Radius - 0.5;
            var y = Radius - (cell / Size) - 0.5;
            svg.Append(CultureInfo.InvariantCulture, $"<rect x='{x}' y='{y}' width='1.05' height='1.05' ");
            svg.Append(CultureInfo.InvariantCulture, $"fill='#{colour.R:X2}{colour.G:X2}{colour.B:X2}'/>");
        }

        var marks = planned
            .Where(wave => wave.Cosine > 0)
            .Select(wave => (X: Math.Round(2 * Radius * wave.U) / 2, Y: Math.Round(-2 * Radius * wave.V) / 2))
            .Distinct();
        foreach (var (x, y) in marks)
        {
            svg.Append(CultureInfo.InvariantCulture, $"<circle cx='{x}' cy='{y}' r='0.22' ");
            svg.Append("fill='none' stroke='#D55E00' stroke-width='0.12'/>");
        }

        return svg.Append("</svg>").ToString();
    }
}
