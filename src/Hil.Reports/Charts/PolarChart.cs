using Hil.Bench.Procedures.Reports;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Reports.Charts;

/// <summary>
/// A radiation pattern on polar axes: zero at the top, angles clockwise, and a half disc where the angles allow.
/// </summary>
internal static class PolarChart
{
    private const double RingStepDb = 10;
    private const int SpokeStepDegrees = 30;

    /// <summary>A prediction that is no more than this above the peak does not get a ring of its own.</summary>
    private const double RimToleranceDb = 0.5;

    // Lengths are in units of the disc's radius.
    private const double LabelRadius = 1.1;
    private const double Margin = 1.22;
    private const double MarginBelowHalfDisc = 0.14;

    public static PlotModel Of(LinePlot plot)
    {
        const double RimStepDb = RingStepDb / 2;
        var levels = plot.Curves.SelectMany(curve => curve.Y).Where(double.IsFinite).DefaultIfEmpty().ToArray();
        var rimDb = RimStepDb * Math.Ceiling((levels.Max() - RimToleranceDb) / RimStepDb);
        var centreDb = Math.Min(plot.Floor ?? levels.Min(), rimDb - RingStepDb);
        double Radius(double level) => Math.Max(0, (level - centreDb) / (rimDb - centreDb));

        var isHalfDisc = plot.Curves.SelectMany(curve => curve.X).All(angle => Math.Abs(angle) <= 90);
        var widestAngle = isHalfDisc ? 90 : 180;
        var model = Chart.Create("", "");
        model.PlotType = PlotType.Cartesian;
        model.PlotAreaBorderThickness = new OxyThickness(0);
        foreach (var axis in model.Axes)
        {
            axis.IsAxisVisible = false;
            axis.Minimum = axis.IsVertical() && isHalfDisc ? -MarginBelowHalfDisc : -Margin;
            axis.Maximum = Margin;
        }

        var everyDegree = Enumerable.Range(-widestAngle, (2 * widestAngle) + 1);
        for (var level = rimDb; level > centreDb; level -= RingStepDb)
        {
            var radius = Radius(level);
            var unit = level == rimDb ? " dB" : "";
            AddGridLine(model, everyDegree.Select(angle => At(angle, radius)));

            // Adding zero turns -0 into 0.
            AddLabel(model, Invariant($"{level + 0.0:0}{unit}"), new DataPoint(radius, -0.07));
        }

        // On a whole disc, -180 and 180 degrees are one spoke.
        var firstSpoke = isHalfDisc ? -widestAngle : SpokeStepDegrees - widestAngle;
        for (var angle = firstSpoke; angle <= widestAngle; angle += SpokeStepDegrees)
        {
            AddGridLine(model, [At(angle, 0), At(angle, 1)]);
            AddLabel(model, Invariant($"{angle}°"), At(angle, LabelRadius));
        }

        CartesianChart.AddCurves(model, plot, (angle, level) => At(angle, Radius(level)));
        return model;
    }

    private static DataPoint At(double degrees, double radius)
    {
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(degrees));
        return new DataPoint(radius * sine, radius * cosine);
    }

    private static void AddGridLine(PlotModel model, IEnumerable<DataPoint> points)
    {
        var line = new LineSeries
        {
            Color = OxyColor.FromRgb(205, 210, 217),
            StrokeThickness = 1,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(points);
        model.Series.Add(line);
    }

    private static void AddLabel(PlotModel model, string text, DataPoint place) =>
        model.Annotations.Add(
            new TextAnnotation
            {
                Text = text,
                TextPosition = place,
                StrokeThickness = 0,
                FontSize = 12,
                TextVerticalAlignment = VerticalAlignment.Middle,
            }
        );
}
