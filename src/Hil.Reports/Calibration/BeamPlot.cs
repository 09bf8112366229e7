using Hil.Calibration.Results;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Reports.Calibration;

/// <summary>
/// A cut through two beams toward one target: one designed on the nominal surface, and one on the calibration.
/// </summary>
internal static class BeamPlot
{
    private const double FloorDb = -35;

    public static CaptionedSvg Draw(FrequencyFit fit)
    {
        var beams = new BeamComparison(fit);
        var theta = beams.Target.Theta.Degrees;
        var nominalCut = beams.Cut(beams.Before);
        var calibratedCut = beams.Cut(beams.After);

        var xTitle = Invariant($"theta (°) in the plane phi = {beams.Target.Phi.Degrees:0.#}°");
        var plot = Chart.Create(xTitle, "gain (dB)");
        plot.XAxis().Minimum = -90;
        plot.XAxis().Maximum = 90;
        plot.XAxis().MajorStep = 30;
        plot.YAxis().Minimum = FloorDb;
        plot.YAxis().MaximumPadding = 0.06;
        plot.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = theta,
                Color = OxyColors.Gray,
            }
        );
        plot.Series.Add(Line("designed on the drawing", nominalCut, Chart.Vermilion));
        plot.Series.Add(Line("designed on the calibration", calibratedCut, Chart.Blue));

        var caption =
            Invariant($"A beam toward theta = {theta:0.#}°. Both curves are computed from the calibrated model, ")
            + Invariant($"on which calibrating gains {-nominalCut(theta):0.0;-0.0;0.0} dB at the target.");
        if (fit.Directions.Count < FrequencyFit.DirectionsToGeneralise)
        {
            caption += " Few directions were measured, so away from the vertical line the curves are an extrapolation.";
        }

        return new CaptionedSvg(plot.ToSvg(800, 400), caption);
    }

    /// <summary>The gain at every half degree. Nulls are cut off just below the axis.</summary>
    private static FunctionSeries Line(string title, Func<double, double> gainDbAt, int colour) =>
        new(theta => Math.Max(FloorDb - 1, gainDbAt(theta)), -89.75, 89.75, 360, title)
        {
            Color = Chart.Colour(colour),
        };
}
