using Hil.Association.Studies;
using Hil.Reports.Studies;
using OxyPlot;
using OxyPlot.Series;

namespace Hil.Host.Tests.Studies;

public class StudyFigureTests
{
    private static readonly StudyAxis X = new("x", "X");

    // The intervals reach down to -2, 0.01 and 19.
    private static readonly StudyPoint[] Points =
    [
        new("y", "a", 1, 1, 3, 3),
        new("y", "a", 2, 5, 4.99, 3),
        new("y", "a", 3, 20, 1, 3),
    ];

    [Fact]
    public void A_linear_axis_shows_a_negative_bound()
    {
        var plot = Panel(new Study("s", "S", X, [new("y", "Y")], _ => []), Points);

        Assert.Equal([-2, 0.01, 19], LowerEdge(plot));
        Assert.InRange(plot.Axes[1].ActualMinimum, -4, -2);
    }

    [Fact]
    public void A_logarithmic_axis_cuts_only_a_bound_below_zero_and_says_so()
    {
        var study = new Study("s", "S", X, [new("y", "Y", Logarithmic: true)], _ => []);

        var plot = Panel(study, Points);

        Assert.Equal([Math.Round(plot.Axes[1].ActualMinimum, 6), 0.01, 19], LowerEdge(plot));
        Assert.Equal(1, Assert.Single(plot.Series.OfType<ScatterSeries>().Single().Points).X);
        Assert.Contains("are cut", StudyFigure.Draw(study, Points));
        Assert.DoesNotContain("cut", StudyFigure.Draw(study, Points[1..]));
    }

    [Fact]
    public void A_scatter_shows_the_whole_of_each_bar()
    {
        var study = new Study("s", "S", X, [new("y", "Y"), new("t", "T", Logarithmic: true)], _ => [])
        {
            Shape = StudyShape.Scatter,
        };

        var plot = Panel(study, [.. Points, .. Points.Select(point => point with { Measure = "t" })]);

        Assert.Equal([3, 4.99, 1], plot.Series.OfType<ScatterErrorSeries>().Select(bar => bar.Points[0].ErrorX));
        Assert.All(plot.Axes, axis => Assert.True(axis.ActualMinimum <= -2 && axis.ActualMaximum >= 21));
    }

    private static PlotModel Panel(Study study, StudyPoint[] points)
    {
        var plot = StudyFigure.Panels(study, points)[0];
        ((IPlotModel)plot).Update(updateData: true);
        return plot;
    }

    private static IEnumerable<double> LowerEdge(PlotModel plot) =>
        plot.Series.OfType<AreaSeries>().Single().Points2.Select(point => Math.Round(point.Y, 6));
}
