using Hil.Association.Studies;
using Hil.Reports.Charts;
using OxyPlot;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Reports.Studies;

/// <summary>
/// A panel with one point for each series of a study: its first measure against its second, with error bars.
/// </summary>
internal static class ScatterPanel
{
    public static PlotModel Create(Study study, StudyPoint[] xs, StudyPoint[] ys)
    {
        // The scales are chosen for the intervals' ends, so a bar that reaches zero gets a linear one.
        static double[] Ends(StudyPoint[] points) =>
            [.. points.Select(StudyPanel.Lower), .. points.Select(StudyPanel.Upper)];
        var plot = StudyPanel.Create(study.Measures[1], Ends(xs), study.Measures[0], Ends(ys));
        var bottomLeft = new DataPoint(xs.Min(StudyPanel.Lower), ys.Min(StudyPanel.Lower));
        var topRight = new DataPoint(xs.Max(StudyPanel.Upper), ys.Max(StudyPanel.Upper));
        plot.XAxis().Pad(0.08);
        plot.YAxis().Minimum = Math.Min(0, 1.08 * bottomLeft.Y);
        plot.YAxis().Maximum = (1.08 * topRight.Y) + 1e-9;

        // An invisible line makes the x axis span the whole of every bar.
        plot.Series.Add(new LineSeries { Color = OxyColors.Transparent, Points = { bottomLeft, topRight } });

        foreach (var (index, (x, y)) in xs.Zip(ys).Index())
        {
            var bar = new ScatterErrorSeries
            {
                Title = Invariant($"{y.Series}: {y.Mean:F2}"),
                MarkerType = MarkerType.Circle,
                MarkerFill = Chart.Colour(index),
                ErrorBarColor = Chart.Colour(index),
            };
            bar.Points.Add(new ScatterErrorPoint(x.Mean, y.Mean, x.HalfWidth ?? 0, y.HalfWidth ?? 0));
            plot.Series.Add(bar);
        }

        return plot;
    }
}
