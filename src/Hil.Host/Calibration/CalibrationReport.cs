using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Host.Reports;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary>The page that shows a calibration, at one frequency or over a band.</summary>
internal static class CalibrationReport
{
    // Each frequency may bring warnings of its own, and too many would push the plots off the first screens.
    private const int MostWarningsOnTop = 6;

    // The worst frequency is shown in full too when its prediction error is this far above the design frequency's.
    private const double MuchWorseDb = 6;

    public static ReportPage Create(SurfaceCalibration calibration, MeasurementSet measurements)
    {
        var page = new ReportPage(
            calibration.Device is null ? "Surface calibration" : $"Calibration of {calibration.Device}"
        );
        string[] when = calibration.Time is { } time ? [Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm} UTC")] : [];
        var conditions = calibration.Conditions.Select(condition =>
            $"{condition.Key.Replace('_', ' ')}: {condition.Value}"
        );
        page.Paragraph(string.Join(" · ", when.Concat(conditions)));
        var warnings = calibration.Warnings.ToList();
        warnings.Take(MostWarningsOnTop).ToList().ForEach(warning => page.Warning(warning));
        var further = warnings.Skip(MostWarningsOnTop).ToList();
        if (further.Count > 0)
        {
            page.Warning(Invariant($"The end of this page has {further.Count} more."));
        }

        if (calibration.Fits.Count == 1)
        {
            FitSections.Add(page, calibration, calibration.Fits[0], measurements);
        }
        else
        {
            AddBand(page, calibration, measurements);
        }

        if (calibration.Undetermined.Count > 0)
        {
            page.Heading("What these readings cannot determine");
            calibration.Undetermined.ToList().ForEach(note => page.Paragraph(note));
        }

        if (further.Count > 0)
        {
            page.Heading("Further warnings");
            further.ForEach(warning => page.Warning(warning));
        }

        return page;
    }

    // The number of figures does not grow with the number of frequencies: each further one adds a row to a table.
    private static void AddBand(ReportPage page, SurfaceCalibration calibration, MeasurementSet measurements)
    {
        static string At(FrequencyFit fit) => SurfaceCalibration.Describe(fit.Frequency);
        var fits = calibration.Fits.OrderBy(fit => fit.Frequency).ToArray();
        var design = fits.MinBy(fit => Math.Abs(fit.Frequency.Hertz - calibration.Surface.Frequency.Hertz))!;
        var worst = fits.MaxBy(fit => fit.Summary.PredictionNmseDb)!;
        var isMuchWorse = worst.Summary.PredictionNmseDb > design.Summary.PredictionNmseDb + MuchWorseDb;
        FrequencyFit[] detailed = isMuchWorse ? [design, worst] : [design];

        page.Paragraph(
            Invariant($"{SurfaceCalibration.Describe(calibration.Surface)}, fitted at each ")
                + Invariant($"of {fits.Length} frequencies from {At(fits[0])} to {At(fits[^1])}. ")
                + Invariant(
                    $"The prediction error is {worst.Summary.PredictionNmseDb:0.0} dB at worst, at {At(worst)}. "
                )
                + $"The fit is shown in full at {string.Join(" and at ", detailed.Select(At))}."
        );
        page.Heading("Against frequency").Figures(FrequencyPlots.All(fits));
        page.Heading("Each frequency").Table(FrequencyTable.Headers, fits.Select(FrequencyTable.Row));
        page.Table(["model chosen", "at (GHz)"], FrequencyTable.ModelRows(fits));
        foreach (var fit in detailed)
        {
            page.Heading($"The fit at {At(fit)}");
            FitSections.Add(page, calibration, fit, measurements);
        }

        foreach (var end in new[] { fits[0], fits[^1] }.Except(detailed))
        {
            page.Heading($"Feeder at {At(end)}").Figures(FeederMaps.All(end));
        }
    }
}
