using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using MathNet.Numerics;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace Hil.Reports.Calibration;

/// <summary>Plots of how well a calibration predicts the readings that it was fitted to.</summary>
internal static class ValidationPlots
{
    private const double FloorDb = -100;

    public static IEnumerable<CaptionedSvg> All(
        (int Index, Complex Measured, Complex Predicted, bool Rejected)[] readings,
        FitSummary summary
    )
    {
        double LevelDb(Complex value) =>
            Math.Max(FloorDb, Decibels.OfPower(value.MagnitudeSquared() / summary.MeanPower));

        var agreement = Chart.Create("measured (dB)", "predicted (dB)");
        agreement.XAxis().MaximumPadding = 0.03;
        agreement.YAxis().MaximumPadding = 0.03;
        agreement.Annotations.Add(
            new LineAnnotation
            {
                Slope = 1,
                Intercept = 0,
                Color = OxyColors.Gray,
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        var residuals = Chart.Create("place in the measurements", "error (dB)");
        residuals.YAxis().MaximumPadding = 0.05;

        // The outliers come last, so that they are drawn on top.
        foreach (var group in readings.GroupBy(reading => reading.Rejected).OrderBy(group => group.Key))
        {
            var levels = group.Select(reading => new DataPoint(LevelDb(reading.Measured), LevelDb(reading.Predicted)));
            var errors = group.Select(reading => new DataPoint(
                reading.Index,
                LevelDb(reading.Measured - reading.Predicted)
            ));
            agreement.Series.Add(Dots(levels, areRejected: group.Key));
            residuals.Series.Add(Dots(errors, areRejected: group.Key));
        }

        yield return new(agreement.ToSvg(), "Power of the fitted readings, relative to their mean.");
        yield return new(
            residuals.ToSvg(),
            "What the model leaves of each, in the order measured. "
                + "Drift shows as a slope, and a bad direction as a step."
        );
    }

    private static LineSeries Dots(IEnumerable<DataPoint> points, bool areRejected) =>
        areRejected
            ? Chart.Dots("rejected as an outlier", Chart.Vermilion, points)
            : Chart.Dots(null, Chart.Blue, points, size: 2);
}
