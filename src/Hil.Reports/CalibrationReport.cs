using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Reports.Calibration;
using Hil.Reports.Pages;
using static System.FormattableString;

namespace Hil.Reports;

/// <summary>
/// The report of a calibration, at one frequency or over a band: its errors, feeder maps, level curves and beam.
/// </summary>
public static class CalibrationReport
{
    // Each frequency may bring warnings of its own, and too many would push the plots off the first screens.
    private const int MostWarningsOnTop = 6;

    // The worst frequency is shown in full too when its prediction error is this far above the design frequency's.
    private const double MuchWorseDb = 6;

    /// <summary>The report as one self-contained HTML page.</summary>
    /// <param name="calibration">From a fit, a calibration file or a stored run.</param>
    /// <param name="measurements">The readings that it was fitted to, which are plotted beside its predictions.</param>
    public static string ToHtml(SurfaceCalibration calibration, MeasurementSet measurements)
    {
        var title = calibration.Device is null ? "Surface calibration" : $"Calibration of {calibration.Device}";
        var page = new ReportPage(title).Paragraph(DescribeConditions(calibration));
        var warnings = calibration.Warnings.ToArray();
        var furtherWarnings = warnings.Skip(MostWarningsOnTop).ToArray();
        page.Warnings(warnings.Take(MostWarningsOnTop));
        if (furtherWarnings.Length > 0)
        {
            page.Warnings(Invariant($"The end of this page has {furtherWarnings.Length} more."));
        }

        if (calibration.Fits is [var onlyFit])
        {
            FitSections.Add(page, calibration, onlyFit, measurements);
        }
        else
        {
            AddBand(page, calibration, measurements);
        }

        if (calibration.Undetermined.Count > 0)
        {
            page.Heading("What these readings cannot determine").Paragraphs(calibration.Undetermined);
        }

        if (furtherWarnings.Length > 0)
        {
            page.Heading("Further warnings").Warnings(furtherWarnings);
        }

        return page.ToHtml();
    }

    private static string DescribeConditions(SurfaceCalibration calibration)
    {
        string[] when = calibration.Time is { } time ? [Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm} UTC")] : [];
        var conditions = calibration.Conditions.Select(entry => $"{entry.Key.Replace('_', ' ')}: {entry.Value}");
        return string.Join(" · ", when.Concat(conditions));
    }

    // The number of figures does not grow with the number of frequencies: each further one adds a row to a table.
    private static void AddBand(ReportPage page, SurfaceCalibration calibration, MeasurementSet measurements)
    {
        static string At(FrequencyFit fit) => SurfaceCalibration.Describe(fit.Frequency);
        var fits = calibration.Fits.OrderBy(fit => fit.Frequency).ToArray();
        var design = fits.MinBy(fit => Math.Abs(fit.Frequency.Hertz - calibration.Surface.Frequency.Hertz))!;
        var worst = fits.MaxBy(fit => fit.Summary.PredictionNmseDb)!;
        var worstErrorDb = worst.Summary.PredictionNmseDb;
        var isMuchWorse = worstErrorDb > design.Summary.PredictionNmseDb + MuchWorseDb;
        FrequencyFit[] detailed = isMuchWorse ? [design, worst] : [design];

        page.Paragraph(
            $"{SurfaceCalibration.Describe(calibration.Surface)}, "
                + Invariant($"fitted at each of {fits.Length} frequencies from {At(fits[0])} to {At(fits[^1])}. ")
                + Invariant($"The prediction error is {worstErrorDb:0.0} dB at worst, at {At(worst)}. ")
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
