using System.Numerics;
using Hil.Calibration.Results;
using Hil.Core.Responses;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;
using OxyPlot.Series;

namespace Hil.Reports.Calibration;

/// <summary>
/// Plots of an element's response against its level: the shared curve, over those of single elements.
/// </summary>
internal static class LevelPlots
{
    private const int MostElementCurves = 48;
    private const int MostSteps = 128;
    private const int MostMarkedSteps = 32;

    public static CaptionedSvg Amplitude(FrequencyFit fit)
    {
        static double Magnitude(Complex response) => response.Magnitude;

        var ideal = Line(fit, LevelCurve.Ideal, Magnitude);
        ideal.Title = "ideal";
        ideal.Color = OxyColors.Gray;
        ideal.StrokeThickness = 1.5;
        ideal.LineStyle = LineStyle.Dash;

        var plot = Create(fit, "amplitude", Magnitude);
        plot.Series.Add(ideal);
        return new(plot.ToSvg(), "Amplitude of an element's response at each level, relative to the strongest.");
    }

    public static CaptionedSvg Phase(FrequencyFit fit)
    {
        static double Degrees(Complex response) => response == 0 ? double.NaN : double.RadiansToDegrees(response.Phase);

        return new(Create(fit, "phase (°)", Degrees).ToSvg(), "Phase of the response at each level.");
    }

    private static PlotModel Create(FrequencyFit fit, string yTitle, Func<Complex, double> valueOf)
    {
        var plot = Chart.Create("level", yTitle);
        plot.XAxis().MinimumMajorStep = 1;
        plot.XAxis().Pad(0.04);
        plot.YAxis().MaximumPadding = 0.05;
        foreach (var (index, curve) in ElementCurves(fit).Index())
        {
            var line = Line(fit, curve, valueOf);
            line.Title = index == 0 ? "single elements" : null;
            line.Color = OxyColor.FromAColor(110, Chart.Colour(Chart.SkyBlue));
            line.StrokeThickness = 1;
            plot.Series.Add(line);
        }

        var shared = Line(fit, new LevelCurve(fit.Coefficients.LevelCurve), valueOf);
        shared.Title = "calibrated";
        shared.Color = Chart.Colour(Chart.Blue);
        shared.StrokeThickness = 2.5;
        shared.MarkerType = fit.Summary.HighestLevel <= MostMarkedSteps ? MarkerType.Circle : MarkerType.None;
        shared.MarkerFill = shared.Color;
        shared.MarkerSize = 4;
        plot.Series.Add(shared);
        return plot;
    }

    /// <summary>
    /// An even sample of the working elements' curves. There are none if all elements share one curve.
    /// </summary>
    private static IEnumerable<LevelCurve> ElementCurves(FrequencyFit fit)
    {
        if (fit.Coefficients.CurveModes.Length == 0)
        {
            return [];
        }

        var faulty = fit.Summary.DeadElements.Concat(fit.Summary.StuckElements).ToHashSet();
        var working = fit.Response.Curves.Where((_, element) => !faulty.Contains(element)).ToArray();
        var stride = 1 + (working.Length / MostElementCurves);
        return working.Where((_, index) => index % stride == 0);
    }

    /// <summary>The curve from level 0 to the highest level that was calibrated.</summary>
    private static LineSeries Line(FrequencyFit fit, LevelCurve curve, Func<Complex, double> valueOf)
    {
        var fullScale = fit.Response.Surface.WireLevels - 1.0;
        var highest = fit.Summary.HighestLevel;
        var steps = Math.Min(highest, MostSteps);
        var line = new LineSeries();
        for (var step = 0; step <= steps; step++)
        {
            var level = (double)step * highest / steps;
            line.Points.Add(new DataPoint(level, valueOf(curve.At(level / fullScale))));
        }

        return line;
    }
}
