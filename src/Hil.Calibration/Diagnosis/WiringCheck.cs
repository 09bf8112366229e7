using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Fitting;
using Hil.Calibration.Models;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// Tries the common wiring mistakes, to see whether one of them makes the readings look like a guided wave from the
/// feed.
/// </summary>
internal static class WiringCheck
{
    // All limits here were chosen by judgement.
    private const int FewestElements = 9;
    private const int DirectionsToConfirm = 4;
    private const double ConfirmingErrorDb = -20;

    // A wrong numbering can match this many elements' share of the feeder by chance.
    private const double ElementsMatchedByChance = 15;
    private const double MostMatchByChance = 0.8;
    private const double LeastMatchAtOneDirection = 0.5;

    // A mistake must raise the match by this ratio, and keep this share of the directions' summed power.
    private const double ClearlyBetterMatch = 1.25;
    private const double LeastPowerShare = 0.98;

    /// <summary>The mistake in words, or null when the numbering as given does about as well as any.</summary>
    public static string? LikelyMistake(FittedModel fitted)
    {
        var data = fitted.Data;

        // Several directions that validate well have already confirmed where each element is.
        var isConfirmed =
            data.Directions.Length >= DirectionsToConfirm
            && fitted.ValidationDb < ConfirmingErrorDb
            && !fitted.Form.DirectionGains;
        var showsPhases = data.HasPhase || data.OneDirection;
        if (data.Elements < FewestElements || isConfirmed || !showsPhases)
        {
            return null;
        }

        var alternatives = Projections(fitted);
        var waves = Array.ConvertAll(GuidedWaveFit.Wavenumbers(data.Surface), beta =>
            GuidedWaveFit.Shape(data.Surface, 0, beta)
        );
        (double Match, double Power) Try(Func<int, int> position) =>
            alternatives.Max(projections => MatchWaves(data, projections, waves, position));

        var asGiven = Try(n => n);
        var trials = Mistakes(data.Surface).Select(mistake => (mistake.Name, Result: Try(mistake.Position)));
        var (name, best) = trials.MaxBy(trial => Math.Round(trial.Result.Match, 9));
        var byChance = Math.Min(MostMatchByChance, ElementsMatchedByChance / data.Elements);
        var needed = Math.Max(data.OneDirection ? LeastMatchAtOneDirection : 0, byChance);

        // A feed that is described in the wrong place also looks like a shift, but only a wrong numbering makes the
        // directions disagree.
        var directionsAgreeLess = best.Power < LeastPowerShare * asGiven.Power;
        var matchesBetter = best.Match > needed && best.Match > ClearlyBetterMatch * asGiven.Match;
        return matchesBetter && !directionsAgreeLess ? name : null;
    }

    // What the readings show at each element. Powers at one direction leave two alternatives, which are conjugates.
    private static BackProjection[][] Projections(FittedModel fitted)
    {
        var data = fitted.Data;
        if (!data.OneDirection)
        {
            return [BackProjection.Of(data)];
        }

        var atElements = ComplexSpans.Multiply(fitted.Model.Feeder, data.Steering[0]);
        BackProjection[] asFitted = [new(0, 0, atElements)];
        BackProjection[] conjugated = [new(0, 0, Array.ConvertAll(atElements, Complex.Conjugate))];
        return data.HasPhase ? [asFitted] : [asFitted, conjugated];
    }

    // The renumbered feeder's power, and the share of it that the best of the waves explains.
    private static (double Match, double Power) MatchWaves(
        FitData data,
        BackProjection[] projections,
        Complex[][] waves,
        Func<int, int> position
    )
    {
        var feeders = projections
            .Select(projection => projection with { Elements = Renumber(projection.Elements, position) })
            .GroupBy(projection => projection.Group)
            .Select(group => BackProjection.Feeder(group, projection => data.Steering[projection.Direction]))
            .ToArray();
        double Explained(Complex[] wave) =>
            feeders.Sum(feeder => ComplexSpans.Inner(wave, feeder).Power()) / ComplexSpans.Inner(wave, wave).Real;
        var power = feeders.Sum(feeder => feeder.Sum(g => g.Power()));
        return (waves.Max(Explained) / power, power);
    }

    private static Complex[] Renumber(Complex[] values, Func<int, int> position)
    {
        var moved = new Complex[values.Length];
        for (var n = 0; n < values.Length; n++)
        {
            moved[position(n)] = values[n];
        }

        return moved;
    }

    // Where the element that is driven as number n really sits.
    private static IEnumerable<(string Name, Func<int, int> Position)> Mistakes(Surface surface)
    {
        var columns = surface.Columns;
        var rows = surface.Rows;
        var count = surface.ElementCount;
        int MirrorX(int n) => n + columns - 1 - (2 * (n % columns));
        int MirrorY(int n) => count - 1 - MirrorX(n);
        int Transpose(int n) => (n % rows * columns) + (n / rows);
        if (surface.Layout.ElementGrid is not null)
        {
            yield return ("mirrored left to right", MirrorX);
            yield return ("mirrored top to bottom", MirrorY);
            yield return ("transposed: numbered down the columns instead of along the rows", Transpose);
            yield return ("transposed and mirrored left to right", n => MirrorX(Transpose(n)));
            yield return ("transposed and mirrored top to bottom", n => MirrorY(Transpose(n)));
            yield return ("transposed and mirrored both ways", n => count - 1 - Transpose(n));
            yield return ("mirrored in every other row (a serpentine chain)", n =>
                n / columns % 2 == 1 ? MirrorX(n) : n
            );
        }

        yield return ("mirrored both ways, that is, numbered from the other end", n => count - 1 - n);
        yield return ("mirrored within each group of eight (the bit order of a shift register)", n =>
            (n ^ 7) < count && count % 8 == 0 ? n ^ 7 : n
        );
        var distances = new[] { 1, 2, 8, columns }.Distinct().Where(distance => distance < count);
        foreach (var shift in distances.SelectMany(distance => new[] { distance, -distance }))
        {
            var name = Invariant($"shifted: number n drives element n {(shift > 0 ? '+' : '-')} {Math.Abs(shift)}");
            yield return (name, n => (n + shift + count) % count);
        }
    }
}
