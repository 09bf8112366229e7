using Hil.Calibration.Estimation;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Calibration.Validation;
using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>Says what a fit's readings could not determine, and what was assumed in its place.</summary>
/// <param name="misfit">Null without validation.</param>
internal sealed class FitLimitations(FittedModel fitted, FitSummary summary, ResidualMisfit? misfit)
{
    // The limits were chosen by judgement.
    private const double LargeMisfitShare = 0.5;

    // A run of levels that were not measured is named when it exceeds one part in this many of all levels.
    private const int PartsForGapAtEnd = 50;
    private const int PartsForGapWithin = 8;

    private FitData Data => fitted.Data;

    public IEnumerable<string> Messages(Coefficients coefficients)
    {
        string?[] messages =
        [
            Misfit(),
            AmbiguousCoefficients(),
            FeedCheck.IsFeederConfirmed(fitted) ? FeedCheck.Mismatch(fitted, summary.GuidedWave) : null,
            OpenPhase(),
            FewDirections(),
            AssumedElementPattern(),
            InterpolatedDirections(coefficients),
            UnmeasuredLevels(),
            OnlyRepeats(),
        ];
        return messages.OfType<string>();
    }

    private string? Misfit()
    {
        if (misfit is { IsEvident: true, Share: > LargeMisfitShare })
        {
            var advice = summary.ReadingsForRicherModel is { } needed
                ? Invariant(
                    $" A free coupling matrix needs about {needed} readings, with 15 to 85% of the elements on."
                )
                : "";
            return "Much of the residual is misfit and not noise: "
                + "the surface or the bench does something that the model lacks. "
                + $"The prediction error counts it.{advice}";
        }

        if (misfit is { Share: > LargeMisfitShare, Evidence: not NoiseEvidence.Repeats })
        {
            return "These readings cannot tell noise from misfit, "
                + "so the prediction error counts most of the residual and may be too cautious. "
                + "Measure 100 of the patterns a second time to sharpen it.";
        }

        return null;
    }

    private string? AmbiguousCoefficients()
    {
        var isUncertain = summary.RelativeUncertainty > FitWarnings.LargeUncertainty;
        if (!isUncertain || fitted.Form.Coupling is not { DependsOnPosition: true })
        {
            return null;
        }

        return "The feeder, the off state and the coupling matrix can be traded against each other, "
            + "so single coefficients are far less sure than predictions.";
    }

    private string? OpenPhase()
    {
        if (!Data.HasPhase && Data.OneDirection)
        {
            return "Powers leave a common phase and a conjugation open. "
                + "Both were settled by the nominal feed model, so trust magnitudes before phases.";
        }

        if (!Data.HasPhase)
        {
            return "Powers leave a common phase open. It was settled by the nominal feed model.";
        }

        if (Data.GroupCount > 1 && !Data.OneDirection)
        {
            return "The readings share no phase reference between directions. "
                + "The element pattern is taken to have the same phase toward all of them.";
        }

        return null;
    }

    private string? FewDirections()
    {
        if (Data.OneDirection)
        {
            return "One direction cannot separate fixed coupling from the feeder, "
                + "off-state leakage from direct leakage, or a stuck element from a dead one. "
                + "The errors hold at this direction only; a turntable scan would extend them.";
        }

        if (Data.Directions.Length < FrequencyFit.DirectionsToGeneralise)
        {
            return Invariant($"The errors hold at the {Data.Directions.Length} measured directions; ")
                + "so few say little about others. Measure 30 or more to predict any direction.";
        }

        return null;
    }

    private string? AssumedElementPattern() =>
        Data.OneElevation
            ? "The element pattern needs more than one angle theta. The square root of cos(theta) is assumed."
            : null;

    private string? InterpolatedDirections(Coefficients coefficients)
    {
        if (!fitted.Form.DirectionGains && !fitted.Form.DirectionLeakage)
        {
            return null;
        }

        var errorDb = Decibels.OfPower(coefficients.InterpolationError(summary.MeanPower));
        return "Gain or leakage was fitted for each measured direction, and includes any drift between them. "
            + Invariant($"At other directions it is interpolated, which adds an error of about {errorDb:0} dB.");
    }

    private string? UnmeasuredLevels()
    {
        var levelCount = Data.Surface.WireLevels;
        ushort[] edges = [0, .. Data.Levels, (ushort)(levelCount - 1)];
        var (below, above) = edges.Zip(edges.Skip(1)).MaxBy(gap => gap.Second - gap.First);
        var isAtEnd = below < Data.Levels[0] || above > Data.Levels[^1];
        var allowed = isAtEnd ? levelCount / PartsForGapAtEnd : Math.Max(1, levelCount / PartsForGapWithin);
        if (above - below <= allowed)
        {
            return null;
        }

        var assumed = isAtEnd ? "taken to be that of the nearest measured level" : "interpolated";
        return Invariant($"No level between {below} and {above} was measured. The response there is {assumed}.");
    }

    private string? OnlyRepeats()
    {
        if (!Data.CanValidate || Data.DistinctCount >= Data.FewestToValidate)
        {
            return null;
        }

        return "Only repeats of the same patterns validate the fit, so it shows noise but not what the model lacks. "
            + "Add some random patterns.";
    }
}
