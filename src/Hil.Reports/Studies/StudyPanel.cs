using System.Globalization;
using Hil.Association.Studies;
using Hil.Reports.Charts;
using OxyPlot;
using OxyPlot.Axes;

namespace Hil.Reports.Studies;

/// <summary>What the panels of a study's figure share: their axes, and the ends of a confidence interval.</summary>
internal static class StudyPanel
{
    /// <summary>Values must span this ratio to get a logarithmic axis.</summary>
    private const double LeastLogarithmicRatio = 3;

    public static double Lower(StudyPoint point) => point.Mean - (point.HalfWidth ?? 0);

    public static double Upper(StudyPoint point) => point.Mean + (point.HalfWidth ?? 0);

    /// <summary>An empty plot whose axes suit these values.</summary>
    public static PlotModel Create(StudyAxis x, double[] xs, StudyAxis y, double[] ys)
    {
        var plot = Chart.Create(x.Label, y.Label);
        plot.Legends[0].LegendItemSpacing = 8;
        plot.Legends[0].LegendLineSpacing = 6;

        var xAxis = ChooseScale(plot.XAxis(), x, xs);
        var yAxis = ChooseScale(plot.YAxis(), y, ys);
        plot.Axes[0] = xAxis;
        plot.Axes[1] = yAxis;
        xAxis.Pad(0.03);
        yAxis.Pad(0.04);
        yAxis.IntervalLength = 40;

        var comesNearZero = ys.Min() < ys.Max() / 2;
        if (yAxis is LinearAxis && comesNearZero)
        {
            yAxis.Minimum = Math.Min(0, ys.Min());
        }

        return plot;
    }

    private static Axis ChooseScale(Axis linear, StudyAxis quantity, double[] values)
    {
        var spansWideRatio = values.Min() > 0 && values.Max() > LeastLogarithmicRatio * values.Min();
        if (!quantity.Logarithmic || !spansWideRatio)
        {
            return linear;
        }

        return new RoundLogarithmicAxis
        {
            Position = linear.Position,
            Title = linear.Title,
            AxisTitleDistance = linear.AxisTitleDistance,
            MinorTickSize = 0,
            TicklineColor = linear.TicklineColor,
            MajorGridlineStyle = linear.MajorGridlineStyle,
            MajorGridlineColor = linear.MajorGridlineColor,
            LabelFormatter = value => value.ToString("0.########", CultureInfo.InvariantCulture),
        };
    }
}
