using System.Globalization;
using System.Numerics;
using Hil.Bench.Procedures.Reports;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using MathNet.Numerics;
using static System.FormattableString;

namespace Hil.Reports.Calibration;

/// <summary>
/// The figures of the fit at one frequency, a row for each, as the terminal and the report show them.
/// </summary>
internal static class FitTable
{
    /// <summary>The exponent of the element pattern that a fit keeps when its readings do not determine one.</summary>
    private const double AssumedCosineExponent = 0.5;

    public static ReportTable Of(FrequencyFit fit) =>
        new(
            ["frequency", SurfaceCalibration.Describe(fit.Frequency)],
            [
                .. ScopeRows(fit),
                .. ErrorRows(fit.Summary),
                .. RangeRows(fit.Summary),
                .. ElementRows(fit.Summary),
                .. ResponseRows(fit),
                .. NoiseRows(fit.Summary),
            ]
        );

    private static IEnumerable<string[]> ScopeRows(FrequencyFit fit)
    {
        var summary = fit.Summary;
        var kind = summary.HasPhase ? "complex" : "of power";
        var directions = fit.Directions.Count == 1 ? "1 direction" : Invariant($"{fit.Directions.Count} directions");
        var readings = Invariant($"{summary.Readings} {kind} at {directions}, {summary.Outliers.Count} rejected");
        yield return ["surface", SurfaceCalibration.Describe(fit.Response.Surface)];
        yield return ["model", summary.Model];
        yield return ["readings", readings];
    }

    private static IEnumerable<string[]> ErrorRows(FitSummary summary)
    {
        var validation = summary.ValidationNmseDb is { } validationDb
            ? Invariant($"{validationDb:0.0} dB on readings left out, their noise included")
            : "unknown";
        yield return ["validation error", validation];

        // The prediction error is one of two, at new or at measured directions. The other gets a row of its own.
        var isAtNewDirections = summary.PredictionNmseDb == summary.NewDirectionNmseDb;
        var directions = isAtNewDirections ? "new directions" : "the measured directions";
        var otherLabel = isAtNewDirections ? "at measured directions" : "at new directions";
        var otherDb = isAtNewDirections ? summary.MeasuredDirectionNmseDb : summary.NewDirectionNmseDb;
        var prediction = Invariant($"{summary.PredictionNmseDb:0.0} dB on new patterns at {directions}");
        yield return ["prediction error", prediction];
        if (otherDb is not null)
        {
            yield return [otherLabel, Invariant($"{otherDb:0.0} dB")];
        }

        if (summary.MisfitShare is { } misfitShare)
        {
            yield return ["counted as misfit", DescribeMisfit(misfitShare, summary.NoiseEvidence)];
        }
    }

    private static IEnumerable<string[]> RangeRows(FitSummary summary)
    {
        foreach (var (name, value, uncertainty, unit) in summary.Range)
        {
            var format = unit == "deg/deg" ? "0.0000" : "0.000";
            string Number(double number) => number.ToString(format, CultureInfo.InvariantCulture);
            yield return [$"range: {name.Replace('_', ' ')}", $"{Number(value)} ± {Number(uncertainty)} {unit}"];
        }
    }

    private static IEnumerable<string[]> ElementRows(FitSummary summary)
    {
        static string Names(IReadOnlyList<int> elements) =>
            elements.Count == 0 ? "none" : string.Join(", ", elements.Select(element => Invariant($"e{element}")));

        yield return ["coefficient uncertainty", Invariant($"{summary.RelativeUncertainty * 100:0.0#}% rms")];
        yield return ["dead elements", Names(summary.DeadElements)];
        yield return ["stuck elements", Names(summary.StuckElements)];
        if (summary.UnknownElements.Count > 0)
        {
            yield return ["unknown elements", Names(summary.UnknownElements)];
        }
    }

    private static IEnumerable<string[]> ResponseRows(FrequencyFit fit)
    {
        var response = fit.Response;
        var assumed = response.CosineExponent == AssumedCosineExponent ? ", assumed" : "";
        yield return ["guided wave", DescribeGuidedWave(fit)];
        yield return ["level 0", DescribeLevelZero(fit.Coefficients.LevelCurve[0])];
        yield return ["direct leakage", RelativeToMeanReading(response.Leakage.MagnitudeSquared(), fit.Summary)];
        yield return ["element pattern", Invariant($"cos(theta)^{response.CosineExponent:0.00}{assumed}")];
    }

    private static IEnumerable<string[]> NoiseRows(FitSummary summary)
    {
        var noise = summary.Noise;
        var receiver =
            noise.Receiver > 0 ? RelativeToMeanReading(noise.Receiver, summary) : "hidden by the other noise";
        var element =
            noise.Element > 0
                ? Invariant($"{Decibels.OfPower(noise.Element):0.0} dB relative to the incident wave")
                : "none seen";
        yield return ["receiver noise", receiver];
        yield return ["element noise", element];
        yield return ["RF-chain quality", noise.Distortion > 0 ? DescribeDistortion(summary) : "no distortion seen"];
    }

    private static string DescribeMisfit(double share, NoiseEvidence evidence)
    {
        var reason = evidence switch
        {
            NoiseEvidence.Repeats => "repeats show the rest to be noise",
            NoiseEvidence.Structure => "its structure shows the rest to be noise",
            _ => "none of it could be shown to be noise",
        };
        var text = Invariant($"{share * 100:0}% of the residual");
        return share < 1 || evidence == NoiseEvidence.None ? $"{text}; {reason}" : text;
    }

    private static string DescribeGuidedWave(FrequencyFit fit)
    {
        var wave = fit.Summary.GuidedWave;
        var nominal = fit.Response.Surface.GuidedWavenumber;
        return Invariant($"{wave.Wavenumber.InverseMeters:0.0} rad/m (drawn: {nominal.InverseMeters:0.0}), ")
            + Invariant($"{wave.Attenuation.InverseMeters:0.0} Np/m; it explains {wave.Match * 100:0}% of the feeder");
    }

    private static string DescribeLevelZero(Complex response)
    {
        if (response == 0)
        {
            return "taken as no response";
        }

        var degrees = double.RadiansToDegrees(response.Phase);
        return Invariant($"{response.Magnitude:0.000} at {degrees:0}°, relative to the strongest level");
    }

    private static string DescribeDistortion(FitSummary summary)
    {
        var isMostlyMisfit = summary.MisfitShare > 0.5;
        if (isMostlyMisfit)
        {
            return "unknown: what follows the signal may be misfit";
        }

        var distortionDb = Decibels.OfPower(summary.Noise.Distortion);
        return Invariant($"{summary.Noise.ChainQuality:0.00000} (distortion at {distortionDb:0.0} dB)");
    }

    private static string RelativeToMeanReading(double power, FitSummary summary) =>
        Invariant($"{Decibels.OfPower(power / summary.MeanPower):0.0} dB relative to the mean reading");
}
