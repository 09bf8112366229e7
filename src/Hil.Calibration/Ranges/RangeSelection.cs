using System.Collections.Immutable;
using Hil.Calibration.Estimation;
using Hil.Calibration.Validation;

namespace Hil.Calibration.Ranges;

/// <summary>Keeps only those terms of the range that the readings clearly show.</summary>
internal static class RangeSelection
{
    // Five standard deviations, since whatever a model lacks makes the terms look surer than they are.
    private const double Significance = 5;

    // Misfit does not average away, and a term can always take up some of it. So a term must also explain this many
    // times the misfit that is left: of any kind, and of the kind that differs between directions, as an echo's does.
    private const double OverAnyMisfit = 0.5;
    private const double OverDirectionMisfit = 4;

    /// <summary>
    /// By backward elimination: the least significant term is set to zero, the others follow by their covariance, and
    /// so on.
    /// </summary>
    public static ImmutableSortedSet<RangeTerm> Significant(Estimate estimate, ResidualMisfit misfit)
    {
        // Leaving out a term of z deviations adds z^2 / 2 to a cost of a half for each real number measured.
        var misfitShare = (OverAnyMisfit * misfit.SeenShare) + (OverDirectionMisfit * misfit.DirectionShare);
        var needed = Math.Sqrt(
            (Significance * Significance) + (misfitShare * estimate.Data.Count * estimate.Data.Parts)
        );
        var terms = estimate.Form.Range;
        var values = Array.ConvertAll(estimate.Model.Values[estimate.Model.Layout.Geometry], value => value.Real);
        var covariance = (double[,])estimate.RangeCovariance.Clone();
        var left = Enumerable.Range(0, terms.Count).ToList();
        var confounded = new List<int>();
        double Score(int i) =>
            terms[i] switch
            {
                _ when confounded.Contains(i) => double.PositiveInfinity,
                var term when term.StaysInDoubt() => double.PositiveInfinity,
                RangeTerm.Curvature => values[i] / Math.Sqrt(covariance[i, i]),
                _ => Math.Abs(values[i]) / Math.Sqrt(covariance[i, i]),
            };
        bool IsOffsetOrCable(int i) => terms[i] is RangeTerm.OffsetZ or RangeTerm.FirstCable;
        double ScoreWithout(int i, int other)
        {
            var slope = covariance[i, other] / covariance[other, other];
            return Math.Abs(values[i] - (slope * values[other]))
                / Math.Sqrt(covariance[i, i] - (slope * covariance[other, i]));
        }

        while (left.Count > 0 && left.MinBy(Score) is var weakest && !(Score(weakest) > needed))
        {
            // Over theta, an offset along the normal and a cable's phase look much alike, and predictions keep only the
            // first. Where the readings show one of them but not which, both stay, and the doubt goes into the stated
            // error.
            var twin = left.FirstOrDefault(i => i != weakest && IsOffsetOrCable(i), -1);
            if (
                IsOffsetOrCable(weakest)
                && twin >= 0
                && !(Score(twin) > needed)
                && ScoreWithout(twin, weakest) > needed
            )
            {
                confounded.AddRange(weakest, twin);
                continue;
            }

            left.Remove(weakest);
            foreach (var i in left)
            {
                var slope = covariance[i, weakest] / covariance[weakest, weakest];
                values[i] -= slope * values[weakest];
                left.ForEach(j => covariance[i, j] -= slope * covariance[weakest, j]);
            }
        }

        return [.. left.Select(i => terms[i])];
    }
}
