using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Host.Reports;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary>How well a calibration explains its readings, and what it gains.</summary>
internal static class ValidationPlots
{
    private const double BeamFloorDb = -35;

    public static IEnumerable<(string Svg, string Caption)> Agreement(
        (int Index, Complex Measured, Complex Predicted, bool Rejected)[] readings,
        FitSummary summary
    )
    {
        double Level(Complex z) => Math.Max(-100, Decibels.OfPower(z.Power() / summary.MeanPower));
        var scatter = Chart.Create("measured (dB)", "predicted (dB)");
        scatter.Annotations.Add(
            new LineAnnotation
            {
                Slope = 1,
                Intercept = 0,
                Color = OxyColors.Gray,
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        var errors = Chart.Create("place in the measurements", "error (dB)");
        (errors.Axes[1].MaximumPadding, scatter.Axes[0].MaximumPadding, scatter.Axes[1].MaximumPadding) = (
            0.05,
            0.03,
            0.03
        );
        foreach (var group in readings.GroupBy(reading => reading.Rejected).OrderBy(group => group.Key))
        {
            var (title, colour, size) = group.Key ? ("rejected as an outlier", 1, 3.5) : (null, 0, 2);
            scatter.Series.Add(
                ResponsePlots.Points(
                    title,
                    colour,
                    group.Select(r => new DataPoint(Level(r.Measured), Level(r.Predicted))),
                    size
                )
            );
            errors.Series.Add(
                ResponsePlots.Points(
                    title,
                    colour,
                    group.Select(r => new DataPoint(r.Index, Level(r.Measured - r.Predicted))),
                    size
                )
            );
        }

        yield return (scatter.ToSvg(), "Power of the fitted readings, relative to their mean.");
        yield return (
            errors.ToSvg(),
            "What the model leaves of each, in the order measured. "
                + "Drift shows as a slope, and a bad direction as a step."
        );
    }

    public static (string Svg, string Caption) Beam(FrequencyFit fit)
    {
        var beams = new BeamComparison(fit);
        var theta = beams.Target.Theta.Degrees;
        var before = beams.Cut(beams.Before);
        var plot = Chart.Create(
            Invariant($"theta (°) in the plane phi = {beams.Target.Phi.Degrees:0.#}°"),
            "gain (dB)"
        );
        (
            plot.Axes[0].Minimum,
            plot.Axes[0].Maximum,
            plot.Axes[0].MajorStep,
            plot.Axes[1].Minimum,
            plot.Axes[1].MaximumPadding
        ) = (-90, 90, 30, BeamFloorDb, 0.06);
        plot.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = theta,
                Color = OxyColors.Gray,
            }
        );
        foreach (
            var (title, cut, colour) in new[]
            {
                ("designed on the drawing", before, 1),
                ("designed on the calibration", beams.Cut(beams.After), 0),
            }
        )
        {
            plot.Series.Add(
                new FunctionSeries(angle => Math.Max(BeamFloorDb - 1, cut(angle)), -89.75, 89.75, 360, title)
                {
                    Color = Chart.Colour(colour),
                }
            );
        }

        var reach =
            fit.Directions.Count < FrequencyFit.DirectionsToGeneralise
                ? " Few directions were measured, so away from the vertical line the curves are an extrapolation."
                : "";
        return (
            plot.ToSvg(800, 400),
            Invariant($"A beam toward theta = {theta:0.#}°. Both curves are computed from the calibrated ")
                + Invariant($"model, on which calibrating gains {-before(theta):0.0;-0.0;0.0} dB at the target.{reach}")
        );
    }
}
