using System.Globalization;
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

    public static IEnumerable<string[]> Rows(FrequencyFit fit)
    {
        var summary = fit.Summary;
        var response = fit.Response;
        var wave = fit.Summary.GuidedWave;
        string Relative(double power) => Invariant($"{Decibels.OfPower(power / summary.MeanPower):0.0} dB");
        static string List(IReadOnlyList<int> elements) =>
            elements.Count == 0 ? "none" : string.Join(", ", elements.Select(n => Invariant($"e{n}")));
        yield return ["surface", SurfaceCalibration.Describe(response.Surface)];
        yield return ["model", summary.Model];
        yield return
        [
            "readings",
            Invariant($"{summary.Readings} {(summary.HasPhase ? "complex" : "of power")} ")
                + Invariant($"at {fit.Directions.Count} direction{(fit.Directions.Count == 1 ? "" : "s")}, ")
                + Invariant($"{summary.Outliers.Count} rejected"),
        ];
        yield return
        [
            "validation error",
            summary.ValidationNmseDb is { } error
                ? Invariant($"{error:0.0} dB on readings left out, their noise included")
                : "unknown",
        ];
        var isAtNew = summary.PredictionNmseDb == summary.NewDirectionNmseDb;
        yield return
        [
            "prediction error",
            Invariant(
                $"{summary.PredictionNmseDb:0.0} dB on new patterns at {(isAtNew ? "new" : "the measured")} directions"
            ),
        ];
        if ((isAtNew ? summary.MeasuredDirectionNmseDb : summary.NewDirectionNmseDb) is { } other)
        {
            yield return [isAtNew ? "at measured directions" : "at new directions", Invariant($"{other:0.0} dB")];
        }

        if (summary.MisfitShare is { } misfit)
        {
            var evidence = summary.NoiseEvidence switch
            {
                NoiseEvidence.Repeats => "repeats show the rest to be noise",
                NoiseEvidence.Structure => "its structure shows the rest to be noise",
                _ => "none of it could be shown to be noise",
            };
            yield return
            [
                "counted as misfit",
                Invariant($"{misfit * 100:0}% of the residual")
                    + (misfit < 1 || summary.NoiseEvidence == NoiseEvidence.None ? $"; {evidence}" : ""),
            ];
        }

        foreach (var (name, value, uncertainty, unit) in summary.Range)
        {
            var format = unit == "deg/deg" ? "0.0000" : "0.000";
            string Number(double number) => number.ToString(format, CultureInfo.InvariantCulture);
            yield return [$"range: {name.Replace('_', ' ')}", $"{Number(value)} ± {Number(uncertainty)} {unit}"];
        }
        yield return ["coefficient uncertainty", Invariant($"{summary.RelativeUncertainty * 100:0.0#}% rms")];
        yield return ["dead elements", List(summary.DeadElements)];
        yield return ["stuck elements", List(summary.StuckElements)];
        if (summary.UnknownElements.Count > 0)
        {
            yield return ["unknown elements", List(summary.UnknownElements)];
        }
        yield return
        [
            "guided wave",
            Invariant($"{wave.Wavenumber.InverseMeters:0.0} rad/m (drawn: ")
                + Invariant($"{response.Surface.GuidedWavenumber.InverseMeters:0.0}), ")
                + Invariant(
                    $"{wave.Attenuation.InverseMeters:0.0} Np/m; it explains {wave.Match * 100:0}% of the feeder"
                ),
        ];
        yield return
        [
            "level 0",
            fit.Coefficients.LevelCurve[0] is var off && off == 0
                ? "taken as no response"
                : Invariant(
                    $"{off.Magnitude:0.000} at {double.RadiansToDegrees(off.Phase):0}°, relative to the strongest level"
                ),
        ];
        yield return ["direct leakage", Relative(response.Leakage.Power()) + " relative to the mean reading"];
        yield return
        [
            "element pattern",
            Invariant(
                $"cos(theta)^{response.CosineExponent:0.00}{(response.CosineExponent == 0.5 ? ", assumed" : "")}"
            ),
        ];
        yield return
        [
            "receiver noise",
            (
                summary.Noise.Receiver > 0
                    ? Relative(summary.Noise.Receiver) + " relative to the mean reading"
                    : "hidden by the other noise"
            ),
        ];
        yield return
        [
            "element noise",
            summary.Noise.Element > 0
                ? Invariant($"{Decibels.OfPower(summary.Noise.Element):0.0} dB relative to the incident wave")
                : "none seen",
        ];
        yield return
        [
            "RF-chain quality",
            summary.Noise.Distortion > 0 && summary.MisfitShare > 0.5 ? "unknown: what follows the signal may be misfit"
            : summary.Noise.Distortion > 0
                ? Invariant($"{summary.Noise.ChainQuality:0.00000} (distortion at ")
                    + Invariant($"{Decibels.OfPower(summary.Noise.Distortion):0.0} dB)")
            : "no distortion seen",
        ];
    }
}
