using Hil.Calibration.Results;
using Hil.Host.CommandLine;
using Hil.Reports.Calibration;

namespace Hil.Host.Calibration;

/// <summary>Prints a calibration's main figures, as tables or as JSON.</summary>
internal static class CalibrationPrinter
{
    public static void Print(Terminal terminal, SurfaceCalibration calibration)
    {
        terminal.Warn(calibration.Warnings);
        if (terminal.Json)
        {
            terminal.WriteJson(ToJson(calibration));
            return;
        }

        foreach (var fit in calibration.Fits)
        {
            terminal.WriteTable(FitTable.Of(fit));
        }

        foreach (var note in calibration.Undetermined)
        {
            terminal.Out.WriteLine("not determined: " + note);
        }
    }

    /// <summary>The top level speaks for all frequencies: it has the model and the errors of the worst.</summary>
    private static object ToJson(SurfaceCalibration calibration) =>
        new
        {
            calibration.Fits.MaxBy(fit => fit.Summary.ValidationNmseDb)!.Summary.Model,
            calibration.ValidationNmseDb,
            calibration.PredictionNmseDb,
            MeasuredDirectionNmseDb = calibration.Fits.Max(fit => fit.Summary.MeasuredDirectionNmseDb),
            NewDirectionNmseDb = calibration.Fits.Max(fit => fit.Summary.NewDirectionNmseDb),
            calibration.DeadElements,
            calibration.StuckElements,
            UnknownElements = calibration.Fits.SelectMany(fit => fit.Summary.UnknownElements).Distinct().Order(),
            calibration.Warnings,
            calibration.Undetermined,
            Frequencies = calibration.Fits.Select(fit => new
            {
                FrequencyHz = fit.Frequency.Hertz,
                fit.Summary.Model,
                fit.Summary.Readings,
                fit.Summary.Outliers,
                fit.Summary.ValidationNmseDb,
                fit.Summary.PredictionNmseDb,
                fit.Summary.MisfitShare,
                fit.Summary.NoiseEvidence,
                fit.Summary.Residuals,
                fit.Summary.Range,
                fit.Summary.RelativeUncertainty,
                fit.Summary.Noise,
                GuidedWavenumber = fit.Summary.GuidedWave.Wavenumber.InverseMeters,
                GuidedAttenuation = fit.Summary.GuidedWave.Attenuation.InverseMeters,
                fit.Response.CosineExponent,
            }),
        };
}
