using Hil.Association.Studies;
using Hil.Reports.Charts;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Hil.Reports.Studies;

/// <summary>
/// A panel with a curve for each series of a study: the mean of one measure, inside its confidence band.
/// </summary>
internal static class CurvePanel
{
    /// <summary>The legend's entry for intervals that a logarithmic axis cannot show whole.</summary>
    public const string CutTitle = "interval cut";

    /// <summary>The part of a cumulative distribution that is this close to 0 or 1 is left out.</summary>
    private const double TailProbability = 0.002;

    // Rules often coincide, so each also has its own dashes and marker.
    private static readonly LineStyle[] Dashes =
    [
        LineStyle.Solid,
        LineStyle.Solid,
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.Dot,
        LineStyle.DashDot,
    ];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Cross,
        MarkerType.Diamond,
        MarkerType.Plus,
    ];

    public static PlotModel Create(Study study, StudyAxis measure, StudyPoint[] points)
    {
        var isDistribution = study.Shape == StudyShape.Distribution;
        var hasMarkers = study.Shape == StudyShape.Points;
        var shown = isDistribution ? WithoutTails(points) : points;
        var xs = Array.ConvertAll(shown, point => point.X);
        var means = Array.ConvertAll(shown, point => point.Mean);
        var plot = StudyPanel.Create(study.X, xs, measure, means);
        if (isDistribution)
        {
            plot.YAxis().Maximum = 1.03 * Math.Max(1, shown.Max(StudyPanel.Upper));
        }

        var lowest = MakeRoomForIntervals(plot, shown);
        PlaceTicks(plot.XAxis(), [.. xs.Distinct()], hasMarkers);
        foreach (var (index, series) in shown.GroupBy(point => point.Series).Index())
        {
            // The bands go behind all the lines.
            plot.Series.Insert(0, Band(index, series, lowest));
            plot.Series.Add(Line(index, series, hasMarkers));
        }

        return plot;
    }

    private static StudyPoint[] WithoutTails(StudyPoint[] points)
    {
        const double Margin = 1.2;
        var body = points.Where(point => point.Mean is > TailProbability and < 1 - TailProbability).ToArray();
        if (body.Length == 0)
        {
            return points;
        }

        var first = body.Min(point => point.X) / Margin;
        var last = body.Max(point => point.X) * Margin;
        return [.. points.Where(point => point.X >= first && point.X <= last)];
    }

    /// <summary>Puts the ticks at the values that the study swept, where the axis allows.</summary>
    private static void PlaceTicks(Axis axis, double[] swept, bool hasMarkers)
    {
        if (axis is RoundLogarithmicAxis logarithmic)
        {
            logarithmic.Ticks = hasMarkers ? swept : null;
        }
        else if (swept.Length > 1 && swept.All(double.IsInteger))
        {
            axis.MajorStep = swept[1] - swept[0];
        }
    }

    /// <summary>
    /// Returns the lowest value that can be drawn. A logarithmic axis has no place for an interval that reaches zero,
    /// so that one runs down to the foot of the axis and is marked there.
    /// </summary>
    private static double MakeRoomForIntervals(PlotModel plot, StudyPoint[] points)
    {
        var axis = plot.YAxis();
        var lowestBound = points.Min(StudyPanel.Lower);
        if (lowestBound > 0)
        {
            return 0;
        }

        if (axis is not LogarithmicAxis)
        {
            // With NaN, OxyPlot makes the axis follow the data.
            axis.Minimum = lowestBound < 0 ? double.NaN : axis.Minimum;
            return double.MinValue;
        }

        static bool IsCut(StudyPoint point) => StudyPanel.Lower(point) <= 0;
        axis.Minimum = points.Min(point => IsCut(point) ? point.Mean : StudyPanel.Lower(point)) / 3;
        var marks = new ScatterSeries
        {
            Title = CutTitle,
            MarkerType = MarkerType.Custom,
            MarkerOutline = [new(-1, -2), new(1, -2), new(0, 0)],
            MarkerFill = OxyColors.Black,
            MarkerSize = 4,
        };
        marks.Points.AddRange(points.Where(IsCut).Select(point => new ScatterPoint(point.X, axis.Minimum)));
        plot.Series.Add(marks);
        return axis.Minimum;
    }

    private static AreaSeries Band(int index, IEnumerable<StudyPoint> points, double lowest)
    {
        var band = new AreaSeries
        {
            Fill = OxyColor.FromAColor(40, Chart.Colour(index)),
            StrokeThickness = 0,
            Color = OxyColors.Transparent,
        };
        foreach (var point in points)
        {
            band.Points.Add(new DataPoint(point.X, StudyPanel.Upper(point)));
            band.Points2.Add(new DataPoint(point.X, Math.Max(lowest, StudyPanel.Lower(point))));
        }

        return band;
    }

    private static LineSeries Line(int index, IGrouping<string, StudyPoint> series, bool hasMarkers)
    {
        var line = new LineSeries
        {
            Title = series.Key,
            Color = Chart.Colour(index),
            LineStyle = Dashes[index % Dashes.Length],
            MarkerType = hasMarkers ? Markers[index % Markers.Length] : MarkerType.None,
            MarkerSize = 3.5,
            MarkerFill = Chart.Colour(index),
            MarkerStroke = Chart.Colour(index),
        };
        line.Points.AddRange(series.Select(point => new DataPoint(point.X, point.Mean)));
        return line;
    }
}
