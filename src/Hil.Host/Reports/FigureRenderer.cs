using Hil.Bench.Procedures.Reports;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Hil.Host.Reports;

/// <summary>Draws the figures that procedures describe.</summary>
internal static class FigureRenderer
{
    private const int Width = 560;
    private const int Height = 400;
    private const int MostLargeMarkers = 200;

    public static string ToSvg(ReportFigure figure) =>
        figure switch
        {
            LinePlot { IsPolar: true } plot => PolarChart.ToSvg(plot, Width, Height),
            LinePlot plot => Lines(plot).ToSvg(Width, Height),
            ColourMap map => Map(map).ToSvg(Width, Height),
            PatternPicture picture => RunPlots.Pattern(picture.Surface, picture.Pattern, 240),
            _ => throw new ArgumentException($"{figure.GetType().Name} cannot be drawn.", nameof(figure)),
        };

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

    private static PlotModel Lines(LinePlot plot)
    {
        var model = Chart.Create(plot.XTitle, plot.YTitle);
        var y = model.Axes[1];
        y.MinimumPadding = 0.04;
        y.MaximumPadding = 0.04;
        var highest = plot.Curves.SelectMany(curve => curve.Y).Where(double.IsFinite).DefaultIfEmpty().Max();
        if (plot.Floor is { } floor && floor < highest)
        {
            y.Minimum = floor;
            y.Maximum = highest + (0.05 * (highest - floor));
        }

        UseRoundAngles(model.Axes[0], plot.Curves.SelectMany(curve => curve.X));
        AddCurves(model, plot, (x, value) => new DataPoint(x, value));
        return model;
    }

    private static PlotModel Map(ColourMap map)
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
        UseRoundAngles(model.Axes[0], map.X);
        UseRoundAngles(model.Axes[1], map.Y);
        var columns = Edges(map.X);
        var rows = Edges(map.Y);
        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        foreach (var (y, row) in map.Values.Index())
        {
            cells.Items.AddRange(
                row.Index()
                    .Where(cell => double.IsFinite(cell.Item))
                    .Select(cell => new RectangleItem(
                        columns[cell.Index],
                        columns[cell.Index + 1],
                        rows[y],
                        rows[y + 1],
                        cell.Item
                    ))
            );
        }

        model.Series.Add(cells);
        foreach (var axis in model.Axes)
        {
            axis.MinimumPadding = 0;
            axis.MaximumPadding = 0;
        }

        return model;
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

    /// <summary>Half way between neighbours, and as far beyond the ends.</summary>
    private static double[] Edges(IReadOnlyList<double> centres) =>
        centres.Count == 1
            ? [centres[0] - 0.5, centres[0] + 0.5]
            :
            [
                (1.5 * centres[0]) - (centres[1] / 2),
                .. centres.Zip(centres.Skip(1), (before, after) => (before + after) / 2),
                (1.5 * centres[^1]) - (centres[^2] / 2),
            ];
}
