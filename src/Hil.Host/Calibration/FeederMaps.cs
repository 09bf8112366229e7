using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Host.Reports;
using MathNet.Numerics.Statistics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Hil.Host.Calibration;

/// <summary>The feeder coefficients where the radiators are, with faulty elements marked.</summary>
internal static class FeederMaps
{
    // Its ends meet, as -180 and 180 degrees do.
    private static readonly OxyPalette Cyclic = Palette("#E2D9E2 #6A8FC0 #5E43A5 #2F1436 #8E2C50 #C6896C #E2D9E2");
    private static readonly OxyPalette Diverging = Palette("#2166AC #92C5DE #F7F7F7 #F4A582 #B2182B");

    public static IEnumerable<(string Svg, string Caption)> All(FrequencyFit fit)
    {
        var feeder = fit.Response.Feeder;
        var summary = fit.Summary;
        var live = Enumerable
            .Range(0, feeder.Count)
            .Except(summary.DeadElements)
            .Except(summary.StuckElements)
            .Except(summary.UnknownElements)
            .DefaultIfEmpty()
            .ToArray();
        var rms = Math.Sqrt(live.Average(n => feeder[n].Power()));
        var wave = GuidedWaveFit.Shape(fit.Response.Surface, 0, summary.GuidedWave.Wavenumber.InverseMeters);
        var rest = feeder.Select((g, n) => g.TimesConjugate(wave[n])).ToArray();
        var common = live.Aggregate(Complex.Zero, (sum, n) => sum + rest[n]);
        double PhaseError(int n) => double.RadiansToDegrees((rest[n] * Complex.Conjugate(common)).Phase);
        var widest = Math.Ceiling(live.Max(n => Math.Abs(PhaseError(n))) + 1e-9);

        yield return (
            Map(fit, live, n => Decibels.OfAmplitude(feeder[n] / rms), "gain (dB)", OxyPalettes.Viridis(), null),
            "Gain of each feeder coefficient, relative to their rms."
        );
        yield return (
            Map(fit, live, n => double.RadiansToDegrees(feeder[n].Phase), "phase (°)", Cyclic, 180),
            "Phase of each feeder coefficient, without the source's steering phase."
        );
        yield return (
            Map(fit, live, PhaseError, "phase error (°)", Diverging, widest),
            "What is left of the phase after taking out the fitted guided wave."
        );
        yield return (
            Map(
                fit,
                live,
                n => 100 * summary.FeederUncertainty[n] / rms,
                "uncertainty (%)",
                OxyPalettes.Viridis(),
                null
            ),
            "Rms error to expect in each coefficient, relative to the coefficients' rms."
        );
    }

    private static OxyPalette Palette(string colours) =>
        OxyPalette.Interpolate(200, [.. colours.Split(' ').Select(OxyColor.Parse)]);

    private static string Map(
        FrequencyFit fit,
        int[] live,
        Func<int, double> value,
        string title,
        OxyPalette palette,
        double? limit
    )
    {
        var layout = fit.Response.Surface.Layout;
        var spacing = fit.Response.Surface.Radiators.Layout.Spacing;
        var x = Array.ConvertAll(layout.RadiatorX, metres => 1e3 * metres);
        var y = Array.ConvertAll(layout.RadiatorY, metres => 1e3 * metres);
        var halfWidth = 1e3 * (layout.RadiatorGrid?.PitchX ?? (0.75 * spacing)) / 2;
        var halfHeight = 1e3 * (layout.RadiatorGrid?.PitchY ?? (0.75 * spacing)) / 2;
        IEnumerable<int> Radiators(int element) => fit.Response.Surface.Subarrays?.Members[element] ?? [element];
        var plot = Chart.Create("x (mm)", "y (mm)");
        foreach (var (axis, places, half) in plot.Axes.Zip([x, y], [halfWidth, halfHeight]))
        {
            axis.Minimum = places.Min() - half;
            axis.Maximum = places.Max() + half;
            axis.MajorGridlineStyle = LineStyle.None;
        }

        var (low, high) = limit is { } symmetric
            ? (-symmetric, symmetric)
            : (live.Select(value).Quantile(0.005), live.Max(value));
        plot.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Title = title,
                Palette = palette,
                Minimum = low,
                Maximum = Math.Max(high, low + 1e-3),
                MajorStep = limit == 180 ? 90 : double.NaN,
                MinorTickSize = 0,
                AxisTitleDistance = 8,
                AxisDistance = 8,
            }
        );
        var cells = new RectangleSeries { EdgeRenderingMode = EdgeRenderingMode.PreferSpeed };
        cells.Items.AddRange(
            from n in live
            from r in Radiators(n)
            select new RectangleItem(x[r] - halfWidth, x[r] + halfWidth, y[r] - halfHeight, y[r] + halfHeight, value(n))
        );
        plot.Series.Add(cells);

        // Both axes have one scale, unless that would make the map a sliver.
        var width = plot.Axes[0].Maximum - plot.Axes[0].Minimum;
        var height = plot.Axes[1].Maximum - plot.Axes[1].Minimum;
        var pixelsPerMillimetre = Math.Min(400 / width, 360 / height);
        foreach (
            var (name, elements, marker) in new[]
            {
                ("dead", fit.Summary.DeadElements, MarkerType.Cross),
                ("stuck", fit.Summary.StuckElements, MarkerType.Plus),
                ("unknown", fit.Summary.UnknownElements, MarkerType.Star),
            }.Where(kind => kind.Item2.Count > 0)
        )
        {
            var marks = new LineSeries
            {
                Title = name,
                Color = OxyColors.Transparent,
                MarkerType = marker,
                MarkerStroke = Chart.Colour(1),
                MarkerStrokeThickness = 2,
                MarkerSize = Math.Clamp(pixelsPerMillimetre * halfWidth / 1.5, 3, 7),
            };
            marks.Points.AddRange(elements.SelectMany(Radiators).Select(r => new DataPoint(x[r], y[r])));
            plot.Series.Add(marks);
        }

        plot.PlotMargins = new OxyThickness(50, 4, 84, 46);
        var legend = plot.Series.Count > 1 ? 40 : 0;
        return plot.ToSvg(
            (int)Math.Max(120, pixelsPerMillimetre * width) + 150,
            (int)Math.Max(120, pixelsPerMillimetre * height) + 66 + legend
        );
    }
}
