using Hil.Calibration.Estimation;
using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces.Feeds;
using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// Says when a fitted feeder is unlike a guided wave from the feed that was described, and what might explain that.
/// </summary>
internal static class FeedCheck
{
    // The limits were chosen by judgement.
    private const int DirectionsToConfirm = 3;
    private const double ConfirmingErrorDb = -15;

    // Row waveguides are suggested when they explain this many elements' share of the feeder, within these limits.
    private const double ElementsMatchedByChance = 15;
    private const double LeastMatchToSuggest = 0.75;
    private const double MostMatchRequired = 0.95;

    /// <summary>Whether one feeder explains several directions, which confirms it whatever feed it is like.</summary>
    public static bool IsFeederConfirmed(FittedModel fitted) =>
        fitted.Data.Directions.Length >= DirectionsToConfirm && fitted.ValidationDb < ConfirmingErrorDb;

    /// <summary>The message, or null when the wave matches the feeder.</summary>
    public static string? Mismatch(FittedModel fitted, GuidedWave wave)
    {
        if (wave.Match >= GuidedWaveFit.GoodMatch)
        {
            return null;
        }

        return Invariant($"A guided wave from the stated feed explains only {wave.Match * 100:0}% of the feeder, ")
            + "so its wavenumber means little. "
            + $"{Advice(fitted.Model)} Predictions at the measured directions do not use it.";
    }

    private static string Advice(SurfaceModel model)
    {
        var data = model.Data;
        var mayBeConjugated = data.OneDirection && data.HasPhase;
        if (mayBeConjugated && GuidedWaveFit.TravelsBackwards(model, model.Conjugate().Feeder.ToArray()))
        {
            return "It would fit if the readings were conjugated: "
                + "they probably follow the opposite time convention, which one direction cannot settle.";
        }

        var feeder = model.Feeder.ToArray();
        double MatchFrom(FeedEnd end) =>
            new GuidedWaveFit(model, feeder, data.Surface.WithFeed(FeedNetwork.RowWaveguides(end))).Wave.Match;
        var (bestEnd, match) = Enum.GetValues<FeedEnd>()
            .Select(end => (End: end, Match: MatchFrom(end)))
            .MaxBy(tried => tried.Match);
        var needed = Math.Clamp(ElementsMatchedByChance / data.Elements, LeastMatchToSuggest, MostMatchRequired);
        return match > needed
            ? Invariant($"With row_waveguides = \"{EnumWords.Of(bestEnd)}\" it would explain {match * 100:0}%.")
            : "Check the feed's description and the source's direction.";
    }
}
