using OxyPlot.Axes;

namespace Hil.Reports.Charts;

/// <summary>
/// A logarithmic axis that labels 1, 2 and 5 of each decade where there are few decades, and otherwise only 1.
/// </summary>
internal sealed class RoundLogarithmicAxis : LogarithmicAxis
{
    private const double WidestRatioWithSubdivisions = 3000;

    /// <summary>Ticks to take the place of the round ones.</summary>
    public double[]? Ticks { get; set; }

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        majorTickValues = Ticks ?? RoundTicks();
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }

    private double[] RoundTicks()
    {
        var firstDecade = (int)Math.Floor(Math.Log10(ActualMinimum));
        var lastDecade = (int)Math.Ceiling(Math.Log10(ActualMaximum));
        int[] multiples = ActualMaximum / ActualMinimum > WidestRatioWithSubdivisions ? [1] : [1, 2, 5];
        var ticks = Enumerable
            .Range(firstDecade, lastDecade - firstDecade + 1)
            .SelectMany(decade => multiples.Select(multiple => multiple * Math.Pow(10, decade)));
        return [.. ticks.Where(tick => tick >= ActualMinimum && tick <= ActualMaximum)];
    }
}
