using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Responses;
using Hil.Host.Reports;
using OxyPlot;
using OxyPlot.Series;

namespace Hil.Host.Calibration;

/// <summary>The level curves, and coupling against distance.</summary>
internal static class ResponsePlots
{
    private const int MostCurves = 48;
    private const int MostPoints = 129;

    public static IEnumerable<(string Svg, string Caption)> All(FrequencyFit fit)
    {
        yield return (
            Levels(fit, "amplitude", a => a.Magnitude, drawing: true),
            "Amplitude of an element's response at each level, relative to the strongest."
        );
        if (fit.Summary.HighestLevel > 1)
        {
            yield return (
                Levels(fit, "phase (°)", a => a == 0 ? double.NaN : double.RadiansToDegrees(a.Phase), drawing: false),
                "Phase of the response at each level."
            );
        }

        if (fit.Response.Coupling is { IsZero: false } coupling)
        {
            var kind = coupling.Kind == CouplingKind.Fixed ? "fixed" : "pattern-dependent";
            yield return (
                Coupling(fit, coupling),
                $"Strength of the {kind} coupling against the distance between two elements."
            );
        }
    }

    public static LineSeries Points(string? title, int colour, IEnumerable<DataPoint> points, double size = 3.5)
    {
        var series = new LineSeries
        {
            Title = title,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = OxyColor.FromAColor(size < 3 ? (byte)130 : byte.MaxValue, Chart.Colour(colour)),
        };
        series.Points.AddRange(points);
        return series;
    }

    private static string Levels(FrequencyFit fit, string title, Func<Complex, double> value, bool drawing)
    {
        var top = fit.Response.Surface.WireLevels - 1.0;
        var highest = fit.Summary.HighestLevel;
        var steps = Math.Min(highest, MostPoints - 1);
        LineSeries Line(LevelCurve curve, string? name, OxyColor colour, double thickness)
        {
            var line = new LineSeries
            {
                Title = name,
                Color = colour,
                StrokeThickness = thickness,
            };
            line.Points.AddRange(
                Enumerable
                    .Range(0, steps + 1)
                    .Select(i => (double)i * highest / steps)
                    .Select(level => new DataPoint(level, value(curve.At(level / top))))
            );
            return line;
        }

        var plot = Chart.Create("level", title);
        (
            plot.Axes[0].MinimumMajorStep,
            plot.Axes[0].MinimumPadding,
            plot.Axes[0].MaximumPadding,
            plot.Axes[1].MaximumPadding
        ) = (1, 0.04, 0.04, 0.05);
        var live = fit
            .Response.Curves.Where(
                (_, n) =>
                    fit.Coefficients.CurveModes.Length > 0
                    && !fit.Summary.DeadElements.Contains(n)
                    && !fit.Summary.StuckElements.Contains(n)
            )
            .ToArray();
        foreach (var (i, curve) in live.Where((_, n) => n % (1 + (live.Length / MostCurves)) == 0).Index())
        {
            plot.Series.Add(
                Line(curve, i == 0 ? "single elements" : null, OxyColor.FromAColor(110, Chart.Colour(5)), 1)
            );
        }

        var shared = Line(new LevelCurve(fit.Coefficients.LevelCurve), "calibrated", Chart.Colour(0), 2.5);
        shared.MarkerType = steps <= 32 ? MarkerType.Circle : MarkerType.None;
        shared.MarkerFill = Chart.Colour(0);
        shared.MarkerSize = 4;
        plot.Series.Add(shared);
        if (drawing)
        {
            var ideal = Line(LevelCurve.Ideal, "ideal", OxyColors.Gray, 1.5);
            ideal.LineStyle = LineStyle.Dash;
            plot.Series.Add(ideal);
        }

        return plot.ToSvg();
    }

    private static string Coupling(FrequencyFit fit, MutualCoupling coupling)
    {
        const int MostElements = 48;
        var layout = fit.Response.Surface.Layout;
        var all = Enumerable.Range(0, layout.ElementCount);

        // Some elements, each with all the others, show the whole spread.
        var pairs = (
            from n in all
            where n % (1 + ((layout.ElementCount - 1) / MostElements)) == 0
            from m in all
            where m != n && coupling[n, m] != 0
            select (
                Line: Math.Abs(layout.Y[n] - layout.Y[m]) < 1e-6 ? 0
                : Math.Abs(layout.X[n] - layout.X[m]) < 1e-6 ? 1
                : 2,
                Point: new DataPoint(
                    Math.Round(layout.Distance(n, m) / fit.Response.Surface.Wavelength.Meters, 2),
                    Math.Round(Decibels.OfAmplitude(coupling[n, m]), 1)
                )
            )
        )
            .Distinct()
            .ToArray();
        var plot = Chart.Create("distance (wavelengths)", "coupling (dB)");
        var strongest = pairs.Select(pair => pair.Point.Y).DefaultIfEmpty().Max();
        (plot.Axes[0].Minimum, plot.Axes[0].MaximumPadding, plot.Axes[1].MinimumPadding, plot.Axes[1].MaximumPadding) =
            (0, 0.05, 0.08, 0.08);
        foreach (
            var group in pairs.GroupBy(pair => pair.Line, pair => pair.Point).OrderByDescending(group => group.Key)
        )
        {
            // Far terms that the fit shrank to nothing would flatten the rest.
            var points = group.Where(point => point.Y > strongest - 60);
            plot.Series.Add(
                Points(
                    group.Key switch
                    {
                        0 => "along a row",
                        1 => "along a column",
                        _ => "oblique",
                    },
                    group.Key,
                    points,
                    pairs.Length > 300 ? 2 : 3.5
                )
            );
        }

        return plot.ToSvg();
    }
}
