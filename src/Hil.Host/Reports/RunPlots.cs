using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Host.Reports;

/// <summary>The figures of a run's report, as SVG.</summary>
internal static class RunPlots
{
    public static string RatesOverTime(
        IReadOnlyList<RatePoint> points,
        string name,
        Func<RatePoint, (double? Measured, double? Predicted, double? Paper, double? Uncalibrated)> pick
    )
    {
        var plot = Chart.Create("flight time (s)", $"{name} (bit/s/Hz)");
        plot.Axes[0].MinimumPadding = 0.03;
        plot.Axes[0].MaximumPadding = 0.03;
        plot.Axes[1].Minimum = 0;
        void Add(string title, Func<RatePoint, double?> value, int colour, bool dashed)
        {
            var line = new LineSeries
            {
                Title = title,
                Color = Chart.Colour(colour),
                MarkerFill = Chart.Colour(colour),
                LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
                MarkerType = dashed || points.Count > 40 ? MarkerType.None : MarkerType.Circle,
            };
            line.Points.AddRange(
                points.Where(p => value(p) is not null).Select(p => new DataPoint(p.Time, value(p) ?? 0))
            );
            if (line.Points.Count > 0)
            {
                plot.Series.Add(line);
            }
        }

        Add("measured", p => pick(p).Measured, 0, dashed: false);
        Add("predicted", p => pick(p).Predicted, 6, dashed: true);
        Add("Algorithm 1", p => pick(p).Paper, 2, dashed: false);
        Add("without calibration", p => pick(p).Uncalibrated, 1, dashed: false);
        plot.Axes[1].Maximum =
            1.15
            * Math.Max(1e-3, plot.Series.OfType<LineSeries>().SelectMany(line => line.Points).Max(point => point.Y));
        return plot.ToSvg();
    }

    public static string Hall(BenchFile bench, IReadOnlyList<DeviceRecord> devices, IntervalResult interval)
    {
        var aps = bench.Scenario.AccessPoints.Select(ap => Vector3D.From(ap.Position)).ToArray();
        var uavs = bench.Scenario.Uavs.Select(uav => Vector3D.Mean(uav.AntennasAt(interval.Time))).ToArray();
        var plot = Chart.Create("x (m)", "y (m)");
        plot.PlotType = PlotType.Cartesian;
        plot.Axes.ToList().ForEach(axis => (axis.MinimumPadding, axis.MaximumPadding) = (0.1, 0.1));
        foreach (var (k, set) in interval.Serving.Index())
        {
            var links = new LineSeries
            {
                Color = OxyColor.FromAColor(110, Chart.Colour(k)),
                StrokeThickness = 1,
                EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
            };
            links.Points.AddRange(
                set.SelectMany(l =>
                    new[]
                    {
                        new DataPoint(uavs[k].X, uavs[k].Y),
                        new DataPoint(aps[l].X, aps[l].Y),
                        DataPoint.Undefined,
                    }
                )
            );
            plot.Series.Add(links);
        }

        foreach (var (l, ap) in aps.Index())
        {
            var station = bench.StationOf(l);
            var ink = interval.DroppedAps.Contains(l) ? OxyColors.Firebrick : OxyColors.Black;
            plot.Series.Add(Marker(ap, MarkerType.Square, station.IsTwinAmong(devices) ? OxyColors.White : ink, ink));
            plot.Annotations.Add(
                new TextAnnotation
                {
                    Text = Invariant($"{l}"),
                    TextPosition = new DataPoint(ap.X, ap.Y),
                    Offset = new ScreenVector(0, -10),
                    StrokeThickness = 0,
                    FontSize = 11,
                }
            );
        }

        foreach (var (k, uav) in uavs.Index())
        {
            plot.Series.Add(Marker(uav, MarkerType.Circle, Chart.Colour(k), OxyColors.White));
            plot.Annotations.Add(
                new TextAnnotation
                {
                    Text = Invariant($"{k}"),
                    TextPosition = new DataPoint(uav.X, uav.Y),
                    Offset = new ScreenVector(9, 14),
                    StrokeThickness = 0,
                    TextColor = Chart.Colour(k),
                    FontSize = 9,
                }
            );
        }

        return plot.ToSvg(560, 440);
    }

    /// <summary>A null pattern is all off.</summary>
    public static string Pattern(Surface surface, Pattern? pattern, double size = 120)
    {
        var raster = ElementRaster.Of(surface);
        var columns = raster?.Columns ?? surface.Columns;
        var rows = raster?.Rows ?? surface.Rows;
        int LevelAt(int place) =>
            (raster is null ? place : raster.Cells[place]) is { } element ? pattern?[element] ?? 0 : 0;
        var cell = size / Math.Max(columns, rows);
        var cells = Enumerable
            .Range(0, columns * rows)
            .Where(n => LevelAt(n) > 0)
            .Select(n =>
                Invariant($"<rect x='{n % columns}' y='{rows - 1 - (n / columns)}' width='1' ")
                + Invariant($"height='1' opacity='{LevelAt(n) / (surface.WireLevels - 1.0):0.##}'/>")
            );
        return Invariant($"<svg xmlns='http://www.w3.org/2000/svg' width='{columns * cell:0}' ")
            + Invariant($"height='{Math.Max(4, rows * cell):0}' viewBox='0 0 {columns} ")
            + Invariant($"{rows}' shape-rendering='crispEdges' fill='#005a96'><rect ")
            + Invariant($"width='{columns}' height='{rows}' fill='#eef1f5'/>{string.Concat(cells)}</svg>");
    }

    private static ScatterSeries Marker(Vector3D at, MarkerType type, OxyColor fill, OxyColor stroke) =>
        new()
        {
            MarkerType = type,
            MarkerFill = fill,
            MarkerStroke = stroke,
            MarkerStrokeThickness = 1.2,
            MarkerSize = 4.5,
            Points = { new ScatterPoint(at.X, at.Y) },
        };
}
