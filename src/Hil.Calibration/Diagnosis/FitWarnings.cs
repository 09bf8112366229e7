using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// The warnings that go with a fit: signs that something is wrong with the surface or the measurement.
/// </summary>
/// <param name="misfit">Null without validation.</param>
internal sealed class FitWarnings(FittedModel fitted, FitSummary summary, ResidualMisfit? misfit, bool isQuick)
{
    /// <summary>Single coefficients are called uncertain above this share of their size.</summary>
    public const double LargeUncertainty = 0.3;

    // Like it, these limits were chosen by judgement.
    private const double PoorErrorDb = -10;
    private const int UsualOutliers = 2;
    private const double UsualOutlierShare = 0.002;
    private const double LargeDirectionGainShare = 0.3;

    public IEnumerable<string> Warnings()
    {
        var wiring = WiringCheck.LikelyMistake(fitted);
        if (wiring is not null)
        {
            yield return $"The wiring map is likely {wiring}. Check the element-to-pin map, "
                + "then the feed's position and the signs of the angles, and measure or fit again.";
        }

        if (AccuracyWarning() is { } accuracy)
        {
            yield return accuracy;
        }

        if (summary.Outliers.Count > Math.Max(UsualOutliers, UsualOutlierShare * summary.Readings))
        {
            var doubt = misfit is { IsEvident: true }
                ? " The model also misfits, so they may be true: measure them again."
                : "";
            yield return Invariant(
                $"{summary.Outliers.Count} of {summary.Readings} readings were rejected as outliers "
            )
                + "and do not count in the validation error. "
                + $"Look for interference, a loose cable or too short a settling time.{doubt}";
        }

        if (fitted.Form.Drift)
        {
            yield return DriftWarning();
        }

        if (summary.UnknownElements.Count > 0)
        {
            yield return $"The level of {NumberLists.Elements(summary.UnknownElements)} never changes, "
                + "so its response is unknown. "
                + "The rest was fitted, and the errors hold for patterns that leave that level as it is.";
        }

        if (isQuick && LacksDirectionGains())
        {
            yield return "The gain or phase differs between directions in a way that the quick fit could not explain, "
                + "and the errors include it. Fit again without quick.";
        }

        var doubtsFeed = wiring is null && fitted.ValidationDb < PoorErrorDb && !FeedCheck.IsFeederConfirmed(fitted);
        if (doubtsFeed && FeedCheck.Mismatch(fitted, summary.GuidedWave) is { } mismatch)
        {
            yield return mismatch;
        }
    }

    private string? AccuracyWarning()
    {
        if (summary.ValidationNmseDb is not { } validationDb)
        {
            return "No reading could be spared to validate the fit or to measure the noise; "
                + "the uncertainties assume a signal-to-noise ratio of 30 dB. "
                + "Measure at least 12 more, with random patterns.";
        }

        if (Math.Max(validationDb, summary.PredictionNmseDb) > PoorErrorDb)
        {
            return Invariant($"The model is poor: its error is {validationDb:0.0} dB on readings it did not see ")
                + Invariant($"and {summary.PredictionNmseDb:0.0} dB on random patterns. ")
                + "Measure more, with more source power or a longer settling time, "
                + "and check the wiring map, the pitch, the frequency and the directions.";
        }

        if (summary.RelativeUncertainty > LargeUncertainty && fitted.Form.Coupling is not { DependsOnPosition: true })
        {
            return "The model predicts its readings, "
                + Invariant($"but single coefficients are uncertain by {summary.RelativeUncertainty * 100:0}%. ")
                + "Measure more patterns or more directions before relying on them.";
        }

        return null;
    }

    private string DriftWarning()
    {
        var logDrift = fitted.Model.Values[fitted.Model.Layout.Drift].Aggregate(Complex.Add);
        var decibels = Decibels.OfAmplitude(Complex.Exp(logDrift));
        var degrees = double.RadiansToDegrees(logDrift.Imaginary);
        return Invariant($"The readings drift, by {decibels:0.00} dB and {degrees:0.0} degrees from first to last. ")
            + "That was taken out, and the model is that of the first readings.";
    }

    private bool LacksDirectionGains() =>
        fitted.Data.CanValidate
        && !fitted.Data.OneDirection
        && BenchFaultScreening.ShareOfDirectionGains(fitted) > LargeDirectionGainShare;
}
