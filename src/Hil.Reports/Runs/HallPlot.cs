using Hil.Bench.Files;
using Hil.Bench.Flights;
using Hil.Bench.Store;
using Hil.Core.Scenarios;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Reports.Runs;

/// <summary>The hall from above in one interval: the APs, the UAVs, and a line for each serving link.</summary>
internal static class HallPlot
{
    public static CaptionedSvg Draw(BenchFile bench, IReadOnlyList<DeviceRecord> devices, IntervalResult interval)
    {
        var aps = bench.Scenario.AccessPoints.Select(ap => FromAbove(Vector3D.From(ap.Position))).ToArray();
        var uavs = bench.Scenario.Uavs.Select(uav => FromAbove(Vector3D.Mean(uav.AntennasAt(interval.Time)))).ToArray();
        var plot = Chart.Create("x (m)", "y (m)");
        plot.PlotType = PlotType.Cartesian;
        plot.XAxis().Pad(0.1);
        plot.YAxis().Pad(0.1);
        foreach (var (uav, servingAps) in interval.Serving.Index())
        {
            plot.Series.Add(Links(uavs[uav], servingAps.Select(ap => aps[ap]), Chart.Colour(uav)));
        }

        foreach (var (ap, place) in aps.Index())
        {
            var outline = interval.DroppedAps.Contains(ap) ? OxyColors.Firebrick : OxyColors.Black;
            var fill = bench.StationOf(ap).IsTwinAmong(devices) ? OxyColors.White : outline;
            plot.Series.Add(Marker(place, MarkerType.Square, fill, outline));
            plot.Annotations.Add(Label(ap, place, new ScreenVector(0, -10), fontSize: 11));
        }

        foreach (var (uav, place) in uavs.Index())
        {
            var label = Label(uav, place, new ScreenVector(9, 14), fontSize: 9);
            label.TextColor = Chart.Colour(uav);
            plot.Series.Add(Marker(place, MarkerType.Circle, Chart.Colour(uav), OxyColors.White));
            plot.Annotations.Add(label);
        }

        return new CaptionedSvg(
            plot.ToSvg(560, 440),
            Invariant($"Serving links at {interval.Time:0.###} s, from above. ")
                + "Squares are APs (filled: real, hollow: simulated, red: dropped); dots are UAVs."
        );
    }

    private static DataPoint FromAbove(Vector3D position) => new(position.X, position.Y);

    private static LineSeries Links(DataPoint uav, IEnumerable<DataPoint> aps, OxyColor colour)
    {
        var links = new LineSeries
        {
            Color = OxyColor.FromAColor(110, colour),
            StrokeThickness = 1,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        foreach (var ap in aps)
        {
            // An undefined point breaks the line.
            links.Points.AddRange([uav, ap, DataPoint.Undefined]);
        }

        return links;
    }

    private static TextAnnotation Label(int number, DataPoint place, ScreenVector offset, double fontSize) =>
        new()
        {
            Text = Invariant($"{number}"),
            TextPosition = place,
            Offset = offset,
            StrokeThickness = 0,
            FontSize = fontSize,
        };

    private static ScatterSeries Marker(DataPoint place, MarkerType type, OxyColor fill, OxyColor outline) =>
        new()
        {
            MarkerType = type,
            MarkerFill = fill,
            MarkerStroke = outline,
            MarkerStrokeThickness = 1.2,
            MarkerSize = 4.5,
            Points = { new ScatterPoint(place.X, place.Y) },
        };
}
