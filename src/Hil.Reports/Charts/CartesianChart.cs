using Hil.Bench.Procedures.Reports;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Hil.Reports.Charts;

/// <summary>Draws a procedure's line plots and colour maps on rectangular axes.</summary>
internal static class CartesianChart
{
    private const int MostLargeMarkers = 200;

    /// <summary>Adds the curves, each through the points that <paramref name="place"/> gives.</summary>
    public static void AddCurves(PlotModel model, LinePlot plot, Func<double, double, DataPoint> place)
    {
        foreach (var (index, curve) in plot.Curves.Index())
        {
            var colour = Chart.Colour(curve.Colour ?? index);
            var isPoints = curve.Style == CurveStyle.Points;
            var series = new LineSeries
            {
                Title = curve.Name,
                Color = colour,
                MarkerFill = colour,
                StrokeThickness = 1.6,
                MarkerType = isPoints ? MarkerType.Circle : MarkerType.None,
                MarkerSize = curve.X.Count > MostLargeMarkers ? 1.5 : 2.6,
                LineStyle = curve.Style switch
                {
                    CurveStyle.Line => LineStyle.Solid,
                    CurveStyle.Dashed => LineStyle.Dash,
                    _ => LineStyle.None,
                },
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            };
            series.Points.AddRange(curve.X.Zip(curve.Y, place));
            model.Series.Add(series);
        }
    }

    public static PlotModel Lines(LinePlot plot)
    {
        var model = Chart.Create(plot.XTitle, plot.YTitle);
        var yAxis = model.YAxis();
        yAxis.Pad(0.04);
        var highest = plot.Curves.SelectMany(curve => curve.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
        if (plot.Floor is { } floor && floor < highest)
        {
            yAxis.Minimum = floor;
            yAxis.Maximum = highest + (0.05 * (highest - floor));
        }

        UseRoundAngles(model.XAxis(), plot.Curves.SelectMany(curve => curve.X));
        AddCurves(model, plot, (x, value) => new DataPoint(x, value));
        return model;
    }

    public static PlotModel Map(ColourMap map)
    {
        var model = Chart.Create(map.XTitle, map.YTitle);
        var highest = map.Ceiling ?? map.Values.SelectMany(row => row).Where(double.IsFinite).DefaultIfEmpty().Max();
        var palette = OxyPalettes.Viridis(64);
        model.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = map.ValueTitle,
                AxisTitleDistance = 8,
                Palette = palette,
                LowColor = palette.Colors[0],
                HighColor = palette.Colors[^1],
                Maximum = map.Ceiling ?? double.NaN,
                MinorTickSize = 0,
                Minimum = map.Floor < highest ? map.Floor.Value : double.NaN,
            }
        );
        UseRoundAngles(model.XAxis(), map.X);
        UseRoundAngles(model.YAxis(), map.Y);
        model.Series.Add(Cells(map));
        foreach (var axis in model.Axes)
        {
            axis.Pad(0);
        }

        return model;
    }

    private static RectangleSeries Cells(ColourMap map)
    {
        var xEdges = Edges(map.X);
        var yEdges = Edges(map.Y);
        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        foreach (var (y, row) in map.Values.Index())
        {
            foreach (var (x, value) in row.Index().Where(cell => double.IsFinite(cell.Item)))
            {
                cells.Items.Add(new RectangleItem(xEdges[x], xEdges[x + 1], yEdges[y], yEdges[y + 1], value));
            }
        }

        return cells;
    }

    /// <summary>A wide axis of degrees is marked in multiples of 15, not of 50.</summary>
    private static void UseRoundAngles(Axis axis, IEnumerable<double> values)
    {
        var span = values.DefaultIfEmpty().Max() - values.DefaultIfEmpty().Min();
        if (axis.Title.Contains("(°)", StringComparison.Ordinal) && span is >= 60 and <= 720)
        {
            axis.MajorStep = span switch
            {
                < 120 => 15,
                < 240 => 30,
                _ => 60,
            };
        }
    }

    /// <summary>The borders of the cells: half way between neighbours, and as far beyond the ends.</summary>
    private static double[] Edges(IReadOnlyList<double> centres)
    {
        if (centres.Count == 1)
        {
            return [centres[0] - 0.5, centres[0] + 0.5];
        }

        var first = (1.5 * centres[0]) - (centres[1] / 2);
        var between = centres.Zip(centres.Skip(1), (before, after) => (before + after) / 2);
        var last = (1.5 * centres[^1]) - (centres[^2] / 2);
        return [first, .. between, last];
    }
}
