using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Host.Reports;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary>The page that shows a calibration.</summary>
internal static class CalibrationReport
{
    public static ReportPage Create(SurfaceCalibration calibration, MeasurementSet measurements)
    {
        var page = new ReportPage(
            calibration.Device is null ? "Surface calibration" : $"Calibration of {calibration.Device}"
        );
        string[] when = calibration.Time is { } time ? [Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm} UTC")] : [];
        page.Paragraph(
            string.Join(
                " · ",
                when.Concat(
                    calibration.Conditions.Select(condition => $"{condition.Key.Replace('_', ' ')}: {condition.Value}")
                )
            )
        );
        calibration.Warnings.ToList().ForEach(warning => page.Warning(warning));
        var fits = calibration.Fits;
        if (fits.Count > 1)
        {
            page.Table(
                ["frequency", "validation error", "model"],
                fits.Select(fit =>
                    new[]
                    {
                        SurfaceCalibration.Describe(fit.Frequency),
                        Invariant($"{fit.Summary.ValidationNmseDb:0.0 dB}"),
                        fit.Summary.Model,
                    }
                )
            );
        }

        // A sweep is shown by its ends and its middle.
        foreach (var fit in new[] { fits[0], fits[fits.Count / 2], fits[^1] }.Distinct())
        {
            var at = fits.Count > 1 ? $" at {SurfaceCalibration.Describe(fit.Frequency)}" : "";
            page.Table(["frequency", SurfaceCalibration.Describe(fit.Frequency)], CalibrationSummary.Rows(fit))
                .Heading("Feeder" + at)
                .Figures(FeederMaps.All(fit))
                .Heading("Levels and coupling" + at)
                .Figures(ResponsePlots.All(fit))
                .Heading("Predicted against measured" + at)
                .Figures(
                    ValidationPlots.Agreement([.. FittedReadings.Of(calibration, fit, measurements, 2500)], fit.Summary)
                )
                .Figures(fit.Summary.Residuals is { } profile ? ResidualPlots.All(profile) : [])
                .Heading("The beam before and after" + at)
                .Figures(ValidationPlots.Beam(fit))
                .Heading("Models tried" + at)
                .Table(
                    ["validation error", "outcome", "model"],
                    fit.Summary.Trials.Select(trial =>
                        new[]
                        {
                            Invariant($"{trial.ValidationNmseDb:0.00} dB"),
                            trial.Kept ? "kept" : "rejected",
                            trial.Model,
                        }
                    )
                );
        }

        if (calibration.Undetermined.Count > 0)
        {
            page.Heading("What these readings cannot determine");
            calibration.Undetermined.ToList().ForEach(note => page.Paragraph(note));
        }

        return page;
    }
}
