using System.Collections.Immutable;
using Hil.Calibration.Estimation;
using Hil.Calibration.Validation;

namespace Hil.Calibration.Ranges;

/// <summary>Keeps only those terms of the range that the readings clearly show.</summary>
internal static class RangeSelection
{
    // The constants were chosen by judgement. Five standard deviations, since whatever a model lacks makes the terms
    // look surer than they are.
    private const double Significance = 5;

    // Misfit does not average away, and a term can always take up some of it. So a term must also explain this many
    // times the misfit that is left: of any kind, and of the kind that differs between directions, as an echo's does.
    private const double OverAnyMisfit = 0.5;
    private const double OverDirectionMisfit = 4;

    /// <summary>
    /// The significant terms, by backward elimination: the least significant is set to zero, the others follow by their
    /// covariance, and so on.
    /// </summary>
    public static ImmutableSortedSet<RangeTerm> Significant(FittedModel fitted, ResidualMisfit misfit)
    {
        // Leaving out a term of z deviations adds z^2 / 2 to a cost of a half for each real number measured.
        var misfitShare = (OverAnyMisfit * misfit.DetectedShare) + (OverDirectionMisfit * misfit.DirectionShare);
        var needed = Math.Sqrt(
            (Significance * Significance) + (misfitShare * fitted.Data.Count * fitted.Data.RealsPerReading)
        );
        var terms = fitted.Form.Range;
        var values = Array.ConvertAll(fitted.Model.Values[fitted.Model.Layout.Geometry], value => value.Real);
        var covariance = (double[,])fitted.RangeCovariance.Clone();
        var remaining = Enumerable.Range(0, terms.Count).ToList();
        var confounded = new List<int>();
        double ZScore(int i) =>
            terms[i] switch
            {
                _ when confounded.Contains(i) => double.PositiveInfinity,
                var term when term.IsAlwaysKept() => double.PositiveInfinity,
                RangeTerm.Curvature => values[i] / Math.Sqrt(covariance[i, i]),
                _ => Math.Abs(values[i]) / Math.Sqrt(covariance[i, i]),
            };
        bool IsOffsetOrCable(int i) => terms[i] is RangeTerm.OffsetZ or RangeTerm.FirstCable;
        double ZScoreWithout(int i, int other)
        {
            var slope = covariance[i, other] / covariance[other, other];
            return Math.Abs(values[i] - (slope * values[other]))
                / Math.Sqrt(covariance[i, i] - (slope * covariance[other, i]));
        }

        while (remaining.Count > 0)
        {
            var weakest = remaining.MinBy(ZScore);
            if (ZScore(weakest) > needed)
            {
                break;
            }

            // Over theta, an offset along the normal and a cable's phase look much alike, and predictions keep only the
            // first. Where the readings show one of them but not which, both stay, and their uncertainty goes into the
            // stated error.
            var partner = remaining.FirstOrDefault(i => i != weakest && IsOffsetOrCable(i), -1);
            var bothAreWeak = IsOffsetOrCable(weakest) && partner >= 0 && !(ZScore(partner) > needed);
            if (bothAreWeak && ZScoreWithout(partner, weakest) > needed)
            {
                confounded.AddRange(weakest, partner);
                continue;
            }

            remaining.Remove(weakest);
            foreach (var i in remaining)
            {
                var slope = covariance[i, weakest] / covariance[weakest, weakest];
                values[i] -= slope * values[weakest];
                remaining.ForEach(j => covariance[i, j] -= slope * covariance[weakest, j]);
            }
        }

        return [.. remaining.Select(i => terms[i])];
    }
}
