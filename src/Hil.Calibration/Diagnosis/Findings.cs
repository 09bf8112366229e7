using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Faults;
using Hil.Calibration.Measurements;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using Hil.Core.Input;
using Hil.Core.Surfaces.Feeds;
using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>What a researcher should be told beside the numbers.</summary>
/// <param name="misfit">Null without validation.</param>
internal sealed class Findings(Estimate estimate, FitSummary summary, ResidualMisfit? misfit, bool isQuick)
{
    // Several directions that one feeder explains have confirmed it, whatever feed it is like.
    private bool FeederIsConfirmed => estimate.Data.Directions.Length >= 3 && estimate.ValidationDb < -15;

    public IEnumerable<string> Warnings()
    {
        var wiring = WiringCheck.Suspicion(estimate);
        if (wiring is not null)
        {
            yield return $"The wiring map is likely {wiring}. Check the element-to-pin map, then "
                + "the feed's position and the signs of the angles, and measure or fit again.";
        }

        if (summary.ValidationNmseDb is null)
        {
            yield return "No reading could be spared to validate the fit or to measure "
                + "the noise; the uncertainties assume a signal-to-noise ratio "
                + "of 30 dB. Measure at least 12 more, with random patterns.";
        }
        else if (Math.Max(summary.ValidationNmseDb.Value, summary.PredictionNmseDb) > -10)
        {
            yield return Invariant($"The model is poor: its error is {summary.ValidationNmseDb:0.0} dB on readings ")
                + Invariant($"it did not see and {summary.PredictionNmseDb:0.0} dB on random patterns. ")
                + "Measure more, with more source power or a longer settling time, and "
                + "check the wiring map, the pitch, the frequency and the directions.";
        }
        else if (summary.RelativeUncertainty > 0.3 && estimate.Form.Coupling is not { DependsOnPosition: true })
        {
            yield return "The model predicts its readings, but single coefficients "
                + Invariant($"are uncertain by {summary.RelativeUncertainty * 100:0}%. ")
                + "Measure more patterns or more directions before relying on them.";
        }

        if (summary.Outliers.Count > Math.Max(2, 0.002 * summary.Readings))
        {
            yield return Invariant($"{summary.Outliers.Count} of {summary.Readings} readings were ")
                + "rejected as outliers and do not count in the validation error. "
                + "Look for interference, a loose cable or too short a settling time."
                + (
                    misfit is { IsEvident: true }
                        ? " The model also misfits, so they may be true: measure them again."
                        : ""
                );
        }

        if (estimate.Form.Drift)
        {
            var drift = estimate.Model.Values[estimate.Model.Layout.Drift].Aggregate(Complex.Add);
            yield return Invariant($"The readings drift, by {Decibels.OfAmplitude(Complex.Exp(drift)):0.00} ")
                + Invariant($"dB and {double.RadiansToDegrees(drift.Imaginary):0.0} degrees from first ")
                + "to last. That was taken out, and the model is that of the first readings.";
        }

        if (summary.UnknownElements.Count > 0)
        {
            yield return $"The level of {Wording.Elements(summary.UnknownElements)} "
                + "never changes, so its response is unknown. The rest was fitted, "
                + "and the errors hold for patterns that leave that level as it is.";
        }

        if (
            isQuick
            && estimate.Data.CanValidate
            && !estimate.Data.OneDirection
            && BenchSuspects.ShareOfDirectionGains(estimate) > 0.3
        )
        {
            yield return "The gain or phase differs between directions in a way that the quick "
                + "fit could not explain, and the errors include it. Fit again without quick.";
        }

        if (wiring is null && estimate.ValidationDb < -10 && !FeederIsConfirmed && FeedMismatch() is { } mismatch)
        {
            yield return mismatch;
        }
    }

    public IEnumerable<string> Undetermined(Coefficients coefficients)
    {
        var data = estimate.Data;
        var form = estimate.Form;
        if (misfit is { IsEvident: true, Share: > 0.5 })
        {
            var advice = summary.ReadingsForRicherModel is { } needed
                ? Invariant(
                    $" A free coupling matrix needs about {needed} readings, with 15 to 85% of the elements on."
                )
                : "";

            yield return $"Much of the residual is misfit and not noise: the surface or the bench "
                + $"does something that the model lacks. The prediction error counts it.{advice}";
        }
        else if (misfit is { Share: > 0.5, Evidence: not NoiseEvidence.Repeats })
        {
            yield return "These readings cannot tell noise from misfit, so the prediction "
                + "error counts most of the residual and may be too cautious. "
                + "Measure 100 of the patterns a second time to sharpen it.";
        }

        if (summary.RelativeUncertainty > 0.3 && form.Coupling is { DependsOnPosition: true })
        {
            yield return "The feeder, the off state and the coupling matrix can be traded against "
                + "each other, so single coefficients are far less sure than predictions.";
        }

        if (FeederIsConfirmed && FeedMismatch() is { } mismatch)
        {
            yield return mismatch;
        }
        if (!data.HasPhase)
        {
            yield return data.OneDirection
                ? "Powers leave a common phase and a conjugation open. Both were "
                    + "settled by the nominal feed model, so trust magnitudes before phases."
                : "Powers leave a common phase open. It was settled by the nominal feed model.";
        }
        else if (data.GroupCount > 1 && !data.OneDirection)
        {
            yield return "The readings share no phase reference between directions. The "
                + "element pattern is taken to have the same phase toward all of them.";
        }

        if (data.OneDirection)
        {
            yield return "One direction cannot separate fixed coupling from the feeder, off-state "
                + "leakage from direct leakage, or a stuck element from a dead one. The "
                + "errors hold at this direction only; a turntable scan would extend them.";
        }
        else if (data.Directions.Length < FrequencyFit.DirectionsToGeneralise)
        {
            yield return Invariant($"The errors hold at the {data.Directions.Length} measured directions; so ")
                + "few say little about others. Measure 30 or more to predict any direction.";
        }

        if (data.OneElevation)
        {
            yield return "The element pattern needs more than one angle "
                + "theta. The square root of cos(theta) is assumed.";
        }

        if (form.DirectionGains || form.DirectionLeakage)
        {
            var error = coefficients.InterpolationError(summary.MeanPower);
            yield return "Gain or leakage was fitted for each measured direction, and "
                + "includes any drift between them. At other directions it is "
                + Invariant($"interpolated, which adds an error of about {Decibels.OfPower(error):0} dB.");
        }

        var gap = data
            .Levels.Prepend((ushort)0)
            .Zip(data.Levels.Append((ushort)(data.Surface.WireLevels - 1)), (below, above) =>
                (Below: below, Above: above)
            )
            .MaxBy(g => g.Above - g.Below);
        var edge = gap.Below < data.Levels[0] || gap.Above > data.Levels[^1];
        if (gap.Above - gap.Below > Math.Max(edge ? 0 : 1, data.Surface.WireLevels / (edge ? 50 : 8)))
        {
            yield return Invariant($"No level between {gap.Below} and {gap.Above} was measured. The response there ")
                + Invariant($"is {(edge ? "taken to be that of the nearest measured level" : "interpolated")}.");
        }

        if (
            data.CanValidate
            && data.Samples.DistinctBy(sample => (sample.Pattern, sample.Direction)).Count()
                < data.Elements + data.GroupCount + 4
        )
        {
            yield return "Only repeats of the same patterns validate the fit, so it shows "
                + "noise but not what the model lacks. Add some random patterns.";
        }
    }

    private string? FeedMismatch()
    {
        var model = estimate.Model;
        var data = estimate.Data;
        if (summary.GuidedWave.Match >= GuidedWaveFit.GoodMatch)
        {
            return null;
        }

        var feeder = model.Feeder.ToArray();
        var (end, match) = Enum.GetValues<FeedEnd>()
            .Select(side =>
                (
                    End: side,
                    new GuidedWaveFit(model, feeder, data.Surface.WithFeed(FeedNetwork.RowWaveguides(side))).Wave.Match
                )
            )
            .MaxBy(tried => tried.Match);
        var advice = "Check the feed's description and the source's direction.";
        if (
            data.OneDirection
            && data.HasPhase
            && GuidedWaveFit.TravelsBackwards(model, model.Conjugate().Feeder.ToArray())
        )
        {
            advice =
                "It would fit if the readings were conjugated: they probably follow "
                + "the opposite time convention, which one direction cannot settle.";
        }
        else if (match > Math.Max(0.75, Math.Min(0.95, 15.0 / data.Elements)))
        {
            advice = Invariant($"With row_waveguides = \"{EnumWords.Of(end)}\" it would explain {match * 100:0}%.");
        }

        return "A guided wave from the stated feed explains only "
            + Invariant($"{summary.GuidedWave.Match * 100:0}% of the feeder, so its wavenumber means little. ")
            + $"{advice} Predictions at the measured directions do not use it.";
    }
}
