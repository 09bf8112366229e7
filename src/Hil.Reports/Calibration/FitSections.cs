using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Reports.Pages;
using static System.FormattableString;

namespace Hil.Reports.Calibration;

/// <summary>The part of a calibration's report that shows one frequency in full.</summary>
internal static class FitSections
{
    private const int MostReadingsDrawn = 2500;

    public static void Add(
        ReportPage page,
        SurfaceCalibration calibration,
        FrequencyFit fit,
        MeasurementSet measurements
    )
    {
        var frequency = SurfaceCalibration.Describe(fit.Frequency);
        var at = calibration.Fits.Count > 1 ? $" at {frequency}" : "";
        var readings = FittedReadings.Of(calibration, fit, measurements, MostReadingsDrawn).ToArray();
        page.Table(FitTable.Of(fit));
        page.Heading("Feeder" + at).Figures(FeederMaps.All(fit));
        page.Heading("Levels and coupling" + at).Figures(LevelsAndCoupling(fit));
        page.Heading("Predicted against measured" + at).Figures(ValidationPlots.All(readings, fit.Summary));
        page.Figures(fit.Summary.Residuals is { } profile ? ResidualPlots.All(profile) : []);
        page.Heading("The beam before and after" + at).Figures(BeamPlot.Draw(fit));
        if (fit.Summary.Trials.Count > 0)
        {
            page.Heading("Models tried" + at)
                .Table(["validation error", "outcome", "model"], TrialRows(fit.Summary.Trials));
        }
    }

    private static IEnumerable<CaptionedSvg> LevelsAndCoupling(FrequencyFit fit)
    {
        yield return LevelPlots.Amplitude(fit);
        if (fit.Summary.HighestLevel > 1)
        {
            yield return LevelPlots.Phase(fit);
        }

        if (fit.Response.Coupling is { IsZero: false } coupling)
        {
            yield return CouplingPlot.Draw(fit.Response.Surface, coupling);
        }
    }

    // The search goes on from each model that is the best so far, so the last of those is the one that it chose.
    private static IEnumerable<string[]> TrialRows(IReadOnlyList<ModelTrial> trials)
    {
        var chosen = trials.ToList().FindLastIndex(trial => trial.Kept);
        foreach (var (index, trial) in trials.Index())
        {
            var outcome = trial.Kept ? "best so far" : "no better";
            yield return
            [
                Invariant($"{trial.ValidationNmseDb:0.00} dB"),
                index == chosen ? "chosen" : outcome,
                trial.Model,
            ];
        }
    }
}
