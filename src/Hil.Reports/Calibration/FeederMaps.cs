using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Reports.Charts;
using Hil.Reports.Pages;
using MathNet.Numerics;
using OxyPlot;

namespace Hil.Reports.Calibration;

/// <summary>Maps of the feeder coefficients' gain, phase, phase error and uncertainty.</summary>
internal static class FeederMaps
{
    // Its ends meet, as -180 and 180 degrees do.
    private static readonly OxyPalette Cyclic = Chart.Palette(
        200,
        "#E2D9E2 #6A8FC0 #5E43A5 #2F1436 #8E2C50 #C6896C #E2D9E2"
    );
    private static readonly OxyPalette Diverging = Chart.Palette(200, "#2166AC #92C5DE #F7F7F7 #F4A582 #B2182B");

    public static IEnumerable<CaptionedSvg> All(FrequencyFit fit)
    {
        var feeder = fit.Response.Feeder;
        var map = new ElementMap(fit);
        var rms = Math.Sqrt(map.WorkingElements.Average(element => feeder[element].MagnitudeSquared()));
        var phaseErrors = PhaseErrorsInDegrees(fit, map.WorkingElements);
        var widestError = Math.Ceiling(map.WorkingElements.Max(element => Math.Abs(phaseErrors[element])) + 1e-9);

        double GainDb(int element) => Decibels.OfAmplitude(feeder[element] / rms);
        double PhaseDegrees(int element) => double.RadiansToDegrees(feeder[element].Phase);
        double UncertaintyPercent(int element) => 100 * fit.Summary.FeederUncertainty[element] / rms;

        yield return new(
            map.Draw(GainDb, "gain (dB)", OxyPalettes.Viridis()),
            "Gain of each feeder coefficient, relative to their rms."
        );
        yield return new(
            map.Draw(PhaseDegrees, "phase (°)", Cyclic, symmetricLimit: 180),
            "Phase of each feeder coefficient, without the source's steering phase."
        );
        yield return new(
            map.Draw(element => phaseErrors[element], "phase error (°)", Diverging, widestError),
            "What is left of the phase after taking out the fitted guided wave."
        );
        yield return new(
            map.Draw(UncertaintyPercent, "uncertainty (%)", OxyPalettes.Viridis()),
            "Rms error to expect in each coefficient, relative to the coefficients' rms."
        );
    }

    /// <summary>
    /// The phase of each coefficient, less that of the guided wave and that which the working elements have in common.
    /// </summary>
    private static double[] PhaseErrorsInDegrees(FrequencyFit fit, int[] workingElements)
    {
        var wave = GuidedWaveFit.Shape(fit.Response.Surface, 0, fit.Summary.GuidedWave.Wavenumber.InverseMeters);
        var withoutWave = fit
            .Response.Feeder.Select((coefficient, element) => coefficient * Complex.Conjugate(wave[element]))
            .ToArray();
        var common = workingElements.Aggregate(Complex.Zero, (sum, element) => sum + withoutWave[element]);
        return Array.ConvertAll(withoutWave, rest => double.RadiansToDegrees((rest * Complex.Conjugate(common)).Phase));
    }
}
