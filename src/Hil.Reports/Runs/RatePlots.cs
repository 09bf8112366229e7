using Hil.Bench.Flights;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;
using OxyPlot.Series;

namespace Hil.Reports.Runs;

/// <summary>Plots of the UAVs' rates against the time in the flight.</summary>
internal static class RatePlots
{
    private const int MostMarkers = 40;

    public static CaptionedSvg Minimum(IReadOnlyList<RatePoint> points)
    {
        var svg = Draw(
            "minimum rate",
            Line(points, "measured", Chart.Blue, point => point.MeasuredMin),
            Line(points, "predicted", Chart.DarkGrey, point => point.PredictedMin, dashed: true),
            Line(points, "Algorithm 1", Chart.Green, point => point.PaperMin),
            Line(points, "without calibration", Chart.Vermilion, point => point.UncalibratedMin)
        );
        return new CaptionedSvg(svg, "The weakest UAV.");
    }

    public static CaptionedSvg Mean(IReadOnlyList<RatePoint> points)
    {
        var svg = Draw(
            "mean rate",
            Line(points, "measured", Chart.Blue, point => point.MeasuredMean),
            Line(points, "predicted", Chart.DarkGrey, point => point.PredictedMean, dashed: true),
            Line(points, "Algorithm 1", Chart.Green, point => point.PaperMean),
            Line(points, "without calibration", Chart.Vermilion, point => point.UncalibratedMean)
        );
        return new CaptionedSvg(svg, "The mean over the UAVs.");
    }

    private static string Draw(string quantity, params LineSeries[] lines)
    {
        var plot = Chart.Create("flight time (s)", $"{quantity} (bit/s/Hz)");
        foreach (var line in lines.Where(line => line.Points.Count > 0))
        {
            plot.Series.Add(line);
        }

        var highest = lines.SelectMany(line => line.Points).Max(point => point.Y);
        plot.XAxis().Pad(0.03);
        plot.YAxis().Minimum = 0;
        plot.YAxis().Maximum = 1.15 * Math.Max(1e-3, highest);
        return plot.ToSvg();
    }

    private static LineSeries Line(
        IReadOnlyList<RatePoint> points,
        string title,
        int colour,
        Func<RatePoint, double?> rateOf,
        bool dashed = false
    )
    {
        var line = new LineSeries
        {
            Title = title,
            Color = Chart.Colour(colour),
            MarkerFill = Chart.Colour(colour),
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MarkerType = dashed || points.Count > MostMarkers ? MarkerType.None : MarkerType.Circle,
        };
        foreach (var point in points)
        {
            if (rateOf(point) is { } rate)
            {
                line.Points.Add(new DataPoint(point.Time, rate));
            }
        }

        return line;
    }
}
