using Hil.Bench.Procedures.Reports;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Host.Reports;

/// <summary>
/// A radiation pattern on polar axes: zero at the top, angles clockwise, and a half disc where the angles allow.
/// </summary>
internal static class PolarChart
{
    private const double RingStepDb = 10;
    private const int SpokeStepDegrees = 30;
    private const double LabelRadius = 1.1;
    private const double Margin = 1.22;

    public static string ToSvg(LinePlot plot, int width, int height)
    {
        var levels = plot.Curves.SelectMany(curve => curve.Y).Where(double.IsFinite).DefaultIfEmpty().ToArray();

        // A prediction that is a little above the peak does not earn a ring of its own.
        var rim = RingStepDb / 2 * Math.Ceiling((levels.Max() - 0.5) / (RingStepDb / 2));
        var centre = Math.Min(plot.Floor ?? levels.Min(), rim - RingStepDb);
        var reach = plot.Curves.SelectMany(curve => curve.X).All(angle => Math.Abs(angle) <= 90) ? 90 : 180;
        double Radius(double level) => Math.Max(0, (level - centre) / (rim - centre));

        var model = Chart.Create("", "");
        model.PlotType = PlotType.Cartesian;
        model.PlotAreaBorderThickness = new OxyThickness(0);
        foreach (var axis in model.Axes)
        {
            axis.IsAxisVisible = false;
            axis.Minimum = axis.IsVertical() && reach == 90 ? -0.14 : -Margin;
            axis.Maximum = Margin;
        }

        for (var level = rim; level > centre; level -= RingStepDb)
        {
            AddGridLine(model, Enumerable.Range(-reach, (2 * reach) + 1).Select(angle => At(angle, Radius(level))));
            AddLabel(
                model,
                Invariant($"{level + 0.0:0}{(level == rim ? " dB" : "")}"),
                new DataPoint(Radius(level), -0.07)
            );
        }

        for (var angle = reach == 90 ? -reach : SpokeStepDegrees - reach; angle <= reach; angle += SpokeStepDegrees)
        {
            AddGridLine(model, [At(angle, 0), At(angle, 1)]);
            AddLabel(model, Invariant($"{angle}°"), At(angle, LabelRadius));
        }

        FigureRenderer.AddCurves(model, plot, (angle, level) => At(angle, Radius(level)));
        return model.ToSvg(width, height);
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
