using Hil.Calibration.Results;
using Hil.Reports.Charts;
using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Hil.Reports.Calibration;

/// <summary>
/// Draws a value for each working element as a coloured cell where its radiators are, and marks the faulty elements.
/// Lengths are in millimetres.
/// </summary>
internal sealed class ElementMap
{
    /// <summary>The side of a cell over the spacing of the radiators, where they form no grid.</summary>
    private const double CellShare = 0.75;

    /// <summary>The colour scale starts at this quantile, so that a few weak elements do not use it up.</summary>
    private const double LowestQuantile = 0.005;

    private const int LeastPixelsAcross = 120;

    private readonly FrequencyFit _fit;
    private readonly double[] _x;
    private readonly double[] _y;
    private readonly ILookup<int, int> _radiatorsByElement;
    private readonly double _halfWidth;
    private readonly double _halfHeight;

    public ElementMap(FrequencyFit fit)
    {
        var layout = fit.Response.Surface.Layout;
        var side = CellShare * fit.Response.Surface.Radiators.Layout.Spacing;
        _fit = fit;
        _x = Array.ConvertAll(layout.RadiatorX, metres => 1e3 * metres);
        _y = Array.ConvertAll(layout.RadiatorY, metres => 1e3 * metres);
        _radiatorsByElement = Enumerable
            .Range(0, layout.RadiatorCount)
            .ToLookup(radiator => layout.Controls?[radiator] ?? radiator);
        _halfWidth = 1e3 * (layout.RadiatorGrid?.PitchX ?? side) / 2;
        _halfHeight = 1e3 * (layout.RadiatorGrid?.PitchY ?? side) / 2;

        var faulty = fit.Summary.DeadElements.Concat(fit.Summary.StuckElements).Concat(fit.Summary.UnknownElements);
        WorkingElements = [.. Enumerable.Range(0, fit.Response.Feeder.Count).Except(faulty).DefaultIfEmpty()];
    }

    /// <summary>Those that are not dead, stuck or unknown. If there are none, element 0 stands for them.</summary>
    public int[] WorkingElements { get; }

    /// <param name="symmetricLimit">The colours run from minus this to this. Default: they span the values.</param>
    public string Draw(Func<int, double> valueOf, string title, OxyPalette palette, double? symmetricLimit = null)
    {
        var plot = Chart.Create("x (mm)", "y (mm)");
        var width = SpanCells(plot.XAxis(), _x, _halfWidth);
        var height = SpanCells(plot.YAxis(), _y, _halfHeight);
        var low = -symmetricLimit ?? WorkingElements.Select(valueOf).Quantile(LowestQuantile);
        var high = symmetricLimit ?? WorkingElements.Max(valueOf);
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = title,
                Palette = palette,
                Minimum = low,
                Maximum = Math.Max(high, low + 1e-3),
                MajorStep = symmetricLimit == 180 ? 90 : double.NaN,
                MinorTickSize = 0,
                AxisTitleDistance = 8,
                AxisDistance = 8,
            }
        );
        plot.Series.Add(Cells(valueOf));

        // Both axes have one scale, unless that would make the map a sliver.
        var pixelsPerMillimetre = Math.Min(400 / width, 360 / height);
        var markerSize = Math.Clamp(pixelsPerMillimetre * _halfWidth / 1.5, 3, 7);
        MarkFaults(plot, "dead", _fit.Summary.DeadElements, MarkerType.Cross, markerSize);
        MarkFaults(plot, "stuck", _fit.Summary.StuckElements, MarkerType.Plus, markerSize);
        MarkFaults(plot, "unknown", _fit.Summary.UnknownElements, MarkerType.Star, markerSize);

        plot.PlotMargins = new OxyThickness(50, 4, 84, 46);
        var legendHeight = plot.Series.Count > 1 ? 40 : 0;
        var mapWidth = (int)Math.Max(LeastPixelsAcross, pixelsPerMillimetre * width);
        var mapHeight = (int)Math.Max(LeastPixelsAcross, pixelsPerMillimetre * height);
        return plot.ToSvg(mapWidth + 150, mapHeight + 66 + legendHeight);
    }

    /// <summary>Makes the axis just cover the cells, and returns its length.</summary>
    private static double SpanCells(Axis axis, double[] centres, double halfCell)
    {
        axis.Minimum = centres.Min() - halfCell;
        axis.Maximum = centres.Max() + halfCell;
        axis.MajorGridlineStyle = LineStyle.None;
        return axis.Maximum - axis.Minimum;
    }

    private RectangleSeries Cells(Func<int, double> valueOf)
    {
        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        foreach (var element in WorkingElements)
        {
            var value = valueOf(element);
            foreach (var (x, y) in RadiatorsOf(element))
            {
                cells.Items.Add(new(x - _halfWidth, x + _halfWidth, y - _halfHeight, y + _halfHeight, value));
            }
        }

        return cells;
    }

    private void MarkFaults(PlotModel plot, string fault, IReadOnlyList<int> elements, MarkerType marker, double size)
    {
        if (elements.Count == 0)
        {
            return;
        }

        var marks = new LineSeries
        {
            Title = fault,
            Color = OxyColors.Transparent,
            MarkerType = marker,
            MarkerStroke = Chart.Colour(Chart.Vermilion),
            MarkerStrokeThickness = 2,
            MarkerSize = size,
        };
        marks.Points.AddRange(elements.SelectMany(RadiatorsOf).Select(place => new DataPoint(place.X, place.Y)));
        plot.Series.Add(marks);
    }

    private IEnumerable<(double X, double Y)> RadiatorsOf(int element) =>
        _radiatorsByElement[element].Select(radiator => (_x[radiator], _y[radiator]));
}
