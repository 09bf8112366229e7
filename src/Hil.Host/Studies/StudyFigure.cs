using System.Globalization;
using System.Net;
using Hil.Association.Studies;
using Hil.Host.Reports;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Host.Studies;

/// <summary>A study's figure: a panel for each measure, with each mean inside its confidence band.</summary>
internal static class StudyFigure
{
    private const int PanelHeight = 420;
    private const int TitleHeight = 52;
    private const string CutTitle = "interval cut";

    /// <summary>
    /// A distribution is drawn from where its first curve passes this share to where its last is this close to 1.
    /// </summary>
    private const double Tail = 0.002;

    /// <summary>Rules often coincide, so each also has its own dashes and marker.</summary>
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

    public static string Draw(Study study, StudyPoint[] points)
    {
        var panels = Panels(study, points);
        var width = panels.Length == 1 ? 680 : 620;
        var draws = points[0].Draws;
        var right = width * panels.Length;
        var bottom = PanelHeight + TitleHeight;
        var note = draws > 1 ? Invariant($"Means over {draws} draws, with 95% confidence intervals") : "One draw";
        if (panels.Any(panel => panel.Series.Any(series => series.Title == CutTitle)))
        {
            note += ". Those that reach zero are cut at the foot of the axis";
        }

        return Invariant(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{bottom}" viewBox="0 0 {right} {bottom}" font-family="Arial, Helvetica, sans-serif">
            <rect width="100%" height="100%" fill="white"/>
            <text x="12" y="24" font-size="17" font-weight="bold">{WebUtility.HtmlEncode(study.Title)}</text>
            <text x="12" y="43" font-size="12" fill="#55606e">{note}</text>
            {string.Concat(
                panels.Select(
                    (panel, i) => Invariant($"<g transform=\"translate({i * width} {TitleHeight})\">{Nested(panel.ToSvg(width, PanelHeight), i)}</g>")
                )
            )}
            </svg>
            """
        );
    }

    public static PlotModel[] Panels(Study study, StudyPoint[] points) =>
        study.Shape == StudyShape.Scatter
            ? [Scatter(study, points)]
            :
            [
                .. study.Measures.Select(measure =>
                    Lines(study, measure, [.. points.Where(point => point.Measure == measure.Key)])
                ),
            ];

    // Every export numbers its clip paths from 1, and two in one document would clip each other.
    private static string Nested(string svg, int panel) =>
        svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("id=\"clipPath", Invariant($"id=\"panel{panel}clip"), StringComparison.Ordinal)
            .Replace("#clipPath", Invariant($"#panel{panel}clip"), StringComparison.Ordinal);

    private static PlotModel Lines(Study study, StudyAxis measure, StudyPoint[] points)
    {
        if (
            study.Shape == StudyShape.Distribution
            && points.Where(point => point.Mean is > Tail and < 1 - Tail).Select(point => point.X).ToArray()
                is [_, ..] inside
        )
        {
            points = [.. points.Where(point => point.X >= inside.Min() / 1.2 && point.X <= inside.Max() * 1.2)];
        }

        var plot = Frame(
            study.X,
            [.. points.Select(point => point.X)],
            measure,
            [.. points.Select(point => point.Mean)]
        );
        plot.Axes[1].Maximum =
            study.Shape == StudyShape.Distribution ? 1.03 * Math.Max(1, points.Max(Upper)) : double.NaN;
        var foot = MakeRoomForIntervals(plot, points);
        var swept = points.Select(point => point.X).Distinct().ToArray();
        if (plot.Axes[0] is RoundLogarithmicAxis logarithmic)
        {
            logarithmic.Ticks = study.Shape == StudyShape.Points ? swept : null;
        }
        else if (swept.Length > 1 && swept.All(double.IsInteger))
        {
            plot.Axes[0].MajorStep = swept[1] - swept[0];
        }

        foreach (var (i, series) in points.GroupBy(point => point.Series).Index())
        {
            var band = new AreaSeries
            {
                Fill = OxyColor.FromAColor(40, Chart.Colour(i)),
                StrokeThickness = 0,
                Color = OxyColors.Transparent,
            };
            band.Points.AddRange(series.Select(point => new DataPoint(point.X, Upper(point))));
            band.Points2.AddRange(series.Select(point => new DataPoint(point.X, Math.Max(foot, Lower(point)))));
            plot.Series.Insert(0, band);
            plot.Series.Add(
                Line(
                    i,
                    series.Key,
                    series.Select(point => new DataPoint(point.X, point.Mean)),
                    study.Shape == StudyShape.Points
                )
            );
        }

        return plot;
    }

    private static PlotModel Scatter(Study study, StudyPoint[] points)
    {
        var ys = points.Where(point => point.Measure == study.Measures[0].Key).ToArray();
        var xs = points.Where(point => point.Measure == study.Measures[1].Key).ToArray();
        // The scales are chosen for the intervals' ends, so a bar that reaches zero gets a linear one.
        var plot = Frame(
            study.Measures[1],
            [.. xs.Select(Lower), .. xs.Select(Upper)],
            study.Measures[0],
            [.. ys.Select(Lower), .. ys.Select(Upper)]
        );
        plot.Axes[0].MinimumPadding = plot.Axes[0].MaximumPadding = 0.08;

        // An invisible line makes the x axis span the whole of every bar.
        var extent = new LineSeries { Color = OxyColors.Transparent };
        extent.Points.Add(new DataPoint(xs.Min(Lower), ys.Min(Lower)));
        extent.Points.Add(new DataPoint(xs.Max(Upper), ys.Max(Upper)));
        plot.Series.Add(extent);

        foreach (var (i, (x, y)) in xs.Zip(ys).Index())
        {
            var bar = new ScatterErrorSeries
            {
                Title = Invariant($"{y.Series}: {y.Mean:F2}"),
                MarkerType = MarkerType.Circle,
                MarkerFill = Chart.Colour(i),
                ErrorBarColor = Chart.Colour(i),
            };
            bar.Points.Add(new ScatterErrorPoint(x.Mean, y.Mean, x.HalfWidth ?? 0, y.HalfWidth ?? 0));
            plot.Series.Add(bar);
        }

        plot.Axes[1].Minimum = Math.Min(0, 1.08 * ys.Min(Lower));
        plot.Axes[1].Maximum = (1.08 * ys.Max(Upper)) + 1e-9;
        return plot;
    }

    // Returns the lowest value that can be drawn. A logarithmic axis has no place for an interval that reaches zero,
    // so that one runs down to the axis's foot and is marked there.
    private static double MakeRoomForIntervals(PlotModel plot, StudyPoint[] points)
    {
        var axis = plot.Axes[1];
        if (points.Min(Lower) > 0)
        {
            return 0;
        }

        if (axis is not LogarithmicAxis)
        {
            axis.Minimum = points.Min(Lower) < 0 ? double.NaN : axis.Minimum;
            return double.MinValue;
        }

        axis.Minimum = points.Min(point => Lower(point) > 0 ? Lower(point) : point.Mean) / 3;
        var marks = new ScatterSeries
        {
            Title = CutTitle,
            MarkerType = MarkerType.Custom,
            MarkerOutline = [new(-1, -2), new(1, -2), new(0, 0)],
            MarkerFill = OxyColors.Black,
            MarkerSize = 4,
        };
        marks.Points.AddRange(
            points.Where(point => Lower(point) <= 0).Select(point => new ScatterPoint(point.X, axis.Minimum))
        );
        plot.Series.Add(marks);
        return axis.Minimum;
    }

    private static double Lower(StudyPoint point) => point.Mean - (point.HalfWidth ?? 0);

    private static double Upper(StudyPoint point) => point.Mean + (point.HalfWidth ?? 0);

    private static LineSeries Line(int index, string title, IEnumerable<DataPoint> points, bool marked)
    {
        var line = new LineSeries
        {
            Title = title,
            Color = Chart.Colour(index),
            LineStyle = Dashes[index % Dashes.Length],
            MarkerType = marked ? Markers[index % Markers.Length] : MarkerType.None,
            MarkerSize = 3.5,
            MarkerFill = Chart.Colour(index),
            MarkerStroke = Chart.Colour(index),
        };
        line.Points.AddRange(points);
        return line;
    }

    private static PlotModel Frame(StudyAxis x, double[] xs, StudyAxis y, double[] ys)
    {
        var plot = Chart.Create(x.Label, y.Label);
        plot.Legends[0].LegendItemSpacing = 8;
        plot.Legends[0].LegendLineSpacing = 6;
        (plot.Axes[0], plot.Axes[1]) = (Scaled(plot.Axes[0], x, xs), Scaled(plot.Axes[1], y, ys));
        plot.Axes[0].MinimumPadding = plot.Axes[0].MaximumPadding = 0.03;
        plot.Axes[1].MinimumPadding = 0.04;
        plot.Axes[1].MaximumPadding = 0.04;
        plot.Axes[1].IntervalLength = 40;
        if (plot.Axes[1] is LinearAxis && ys.Min() < ys.Max() / 2)
        {
            plot.Axes[1].Minimum = Math.Min(0, ys.Min());
        }

        return plot;
    }

    private static Axis Scaled(Axis linear, StudyAxis quantity, double[] values) =>
        quantity.Logarithmic && values.Min() > 0 && values.Max() > 3 * values.Min()
            ? new RoundLogarithmicAxis
            {
                Position = linear.Position,
                Title = linear.Title,
                AxisTitleDistance = linear.AxisTitleDistance,
                MinorTickSize = 0,
                TicklineColor = linear.TicklineColor,
                MajorGridlineStyle = linear.MajorGridlineStyle,
                MajorGridlineColor = linear.MajorGridlineColor,
                LabelFormatter = value => value.ToString("0.########", CultureInfo.InvariantCulture),
            }
            : linear;

    /// <summary>Labels 1, 2 and 5 of each decade where there are few decades.</summary>
    private sealed class RoundLogarithmicAxis : LogarithmicAxis
    {
        /// <summary>Takes the place of the round ones.</summary>
        public double[]? Ticks { get; set; }

        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            var first = (int)Math.Floor(Math.Log10(ActualMinimum));
            var last = (int)Math.Ceiling(Math.Log10(ActualMaximum));
            int[] steps = ActualMaximum / ActualMinimum > 3000 ? [1] : [1, 2, 5];
            var round = Enumerable
                .Range(first, last - first + 1)
                .SelectMany(decade => steps.Select(step => step * Math.Pow(10, decade)));
            majorLabelValues = majorTickValues = Ticks
                ?? [.. round.Where(tick => tick >= ActualMinimum && tick <= ActualMaximum)];
            minorTickValues = [];
        }
    }
}
