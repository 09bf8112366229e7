using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using Hil.Host.CommandLine;
using static System.FormattableString;

namespace Hil.Host.Calibration;

/// <summary>A calibration's headline figures, for the terminal, for JSON and for the report.</summary>
internal static class CalibrationSummary
{
    public static void Print(Terminal terminal, SurfaceCalibration calibration)
    {
        calibration.Warnings.ToList().ForEach(terminal.Warn);
        if (terminal.Json)
        {
            terminal.WriteJson(ToJson(calibration));
            return;
        }

        foreach (var fit in calibration.Fits)
        {
            terminal.WriteTable(["frequency", SurfaceCalibration.Describe(fit.Frequency)], Rows(fit));
        }

        foreach (var note in calibration.Undetermined)
        {
            terminal.Out.WriteLine("not determined: " + note);
        }
    }

    /// <summary>The top level speaks for all frequencies: it has the model and the errors of the worst.</summary>
    public static object ToJson(SurfaceCalibration calibration) =>
        new
        {
            calibration.Fits.MaxBy(fit => fit.Summary.ValidationNmseDb)!.Summary.Model,
            calibration.ValidationNmseDb,
            calibration.PredictionNmseDb,
            calibration.DeadElements,
            calibration.StuckElements,
            calibration.Warnings,
            calibration.Undetermined,
            Frequencies = calibration.Fits.Select(fit => new
            {
                FrequencyHz = fit.Frequency.Hertz,
                fit.Summary.Model,
                fit.Summary.Readings,
                fit.Summary.Outliers,
                fit.Summary.ValidationNmseDb,
                fit.Summary.RelativeUncertainty,
                fit.Summary.Noise,
                GuidedWavenumber = fit.Summary.GuidedWave.Wavenumber.InverseMeters,
                GuidedAttenuation = fit.Summary.GuidedWave.Attenuation.InverseMeters,
                fit.Response.CosineExponent,
            }),
        };

    public static IEnumerable<string[]> Rows(FrequencyFit fit)
    {
        var (summary, response, wave) = (fit.Summary, fit.Response, fit.Summary.GuidedWave);
        string Relative(double power) => Invariant($"{Decibels.OfPower(power / summary.MeanPower):0.0} dB");
        static string List(IReadOnlyList<int> elements) => elements.Count == 0 ? "none" : string.Join(", ", elements.Select(n => Invariant($"e{n}")));
        yield return ["surface", SurfaceCalibration.Describe(response.Surface)];
        yield return ["model", summary.Model];
        yield return
        [
            "readings",
            Invariant(
                $"{summary.Readings} {(summary.HasPhase ? "complex" : "of power")} at {fit.Directions.Count} direction{(fit.Directions.Count == 1 ? "" : "s")}, {summary.Outliers.Count} rejected"
            ),
        ];
        yield return
        [
            "validation error",
            summary.ValidationNmseDb is { } error ? Invariant($"{error:0.0} dB on readings left out, their noise included") : "unknown",
        ];
        yield return ["prediction error", Invariant($"{summary.PredictionNmseDb:0.0} dB on random patterns, if the rest is noise")];
        yield return ["coefficient uncertainty", Invariant($"{summary.RelativeUncertainty * 100:0.0#}% rms")];
        yield return ["dead elements", List(summary.DeadElements)];
        yield return ["stuck elements", List(summary.StuckElements)];
        yield return
        [
            "guided wave",
            Invariant(
                $"{wave.Wavenumber.InverseMeters:0.0} rad/m (drawn: {response.Surface.GuidedWavenumber.InverseMeters:0.0}), {wave.Attenuation.InverseMeters:0.0} Np/m; it explains {wave.Match * 100:0}% of the feeder"
            ),
        ];
        yield return
        [
            "level 0",
            fit.Coefficients.LevelCurve[0] is var off && off == 0
                ? "taken as no response"
                : Invariant($"{off.Magnitude:0.000} at {double.RadiansToDegrees(off.Phase):0}°, relative to fully on"),
        ];
        yield return ["direct leakage", Relative(response.Leakage.Power()) + " relative to the mean reading"];
        yield return
        [
            "element pattern",
            Invariant($"cos(theta)^{response.CosineExponent:0.00}{(response.CosineExponent == 0.5 ? ", assumed" : "")}"),
        ];
        yield return
        [
            "receiver noise",
            (summary.Noise.Receiver > 0 ? Relative(summary.Noise.Receiver) + " relative to the mean reading" : "hidden by the other noise"),
        ];
        yield return
        [
            "element noise",
            summary.Noise.Element > 0 ? Invariant($"{Decibels.OfPower(summary.Noise.Element):0.0} dB relative to the incident wave") : "none seen",
        ];
        yield return
        [
            "RF-chain quality",
            summary.Noise.Distortion > 0
                ? Invariant($"{summary.Noise.ChainQuality:0.00000} (distortion at {Decibels.OfPower(summary.Noise.Distortion):0.0} dB)")
                : "no distortion seen",
        ];
    }
}
