using System.Numerics;
using Hil.Calibration.Estimation;
using Hil.Calibration.Fitting;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Diagnosis;

/// <summary>
/// Tries the common wiring mistakes, to see whether one of them makes the readings look like a guided wave from the
/// feed.
/// </summary>
internal static class WiringCheck
{
    /// <summary>The mistake in words, or null when the numbering as given does about as well as any.</summary>
    public static string? Suspicion(Estimate estimate)
    {
        var data = estimate.Data;
        var surface = estimate.Data.Surface;
        // Several directions that validate well have already confirmed where each element is.
        if (
            data.Elements < 9
            || (data.Directions.Length >= 4 && estimate.ValidationDb < -20 && !estimate.Form.DirectionGains)
            || !(data.HasPhase || data.OneDirection)
        )
        {
            return null;
        }

        var seen = ComplexSpans.Multiply(estimate.Model.Feeder, data.Steering[0]);
        BackProjection[][] views =
            !data.OneDirection ? [BackProjection.Of(data)]
            : data.HasPhase
                ?
                [
                    [new(0, 0, seen)],
                ]
            :
            [
                [new(0, 0, seen)],
                [new(0, 0, Array.ConvertAll(seen, Complex.Conjugate))],
            ];
        var waves = Array.ConvertAll(GuidedWaveFit.Wavenumbers(surface), beta => GuidedWaveFit.Shape(surface, 0, beta));
        (double Wave, double Power) Match(int[] place) =>
            views.Max(cells =>
            {
                var moved = cells.Select(cell => cell with { Elements = Move(cell.Elements, place) });
                var feeders = moved
                    .GroupBy(cell => cell.Group)
                    .Select(group => BackProjection.Feeder(group, cell => data.Steering[cell.Direction]))
                    .ToArray();
                var power = feeders.Sum(feeder => feeder.Sum(g => g.Power()));
                return (
                    waves.Max(wave =>
                        feeders.Sum(feeder => ComplexSpans.Inner(wave, feeder).Power())
                        / ComplexSpans.Inner(wave, wave).Real
                    ) / power,
                    power
                );
            });

        var all = Enumerable.Range(0, data.Elements).ToArray();
        var asGiven = Match(all);
        var (name, match) = Mistakes(surface)
            .Select(mistake => (mistake.Name, Match: Match(Array.ConvertAll(all, n => mistake.Place(n)))))
            .MaxBy(tried => Math.Round(tried.Match.Wave, 9));
        var beyondChance = Math.Max(data.OneDirection ? 0.5 : 0, Math.Min(0.8, 15.0 / data.Elements));
        // A feed that is drawn in the wrong place also looks like a shift, but only a wrong numbering makes the
        // directions disagree.
        var directionsAgreeLess = match.Power < 0.98 * asGiven.Power;
        return match.Wave > beyondChance && match.Wave > 1.25 * asGiven.Wave && !directionsAgreeLess ? name : null;
    }

    private static Complex[] Move(Complex[] values, int[] place)
    {
        var moved = new Complex[values.Length];
        for (var n = 0; n < values.Length; n++)
        {
            moved[place[n]] = values[n];
        }

        return moved;
    }

    // Where the element that is driven as number n really sits.
    private static IEnumerable<(string Name, Func<int, int> Place)> Mistakes(Surface surface)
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
        foreach (
            var shift in new[] { 1, 2, 8, columns }
                .Distinct()
                .Where(shift => shift < count)
                .SelectMany(size => new[] { size, -size })
        )
        {
            yield return (
                FormattableString.Invariant(
                    $"shifted: number n drives element n {(shift > 0 ? '+' : '-')} {Math.Abs(shift)}"
                ),
                n => (n + shift + count) % count
            );
        }
    }
}
