using Hil.Calibration.Models;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Estimation;

/// <summary>
/// Decides which readings are outliers: those with a large residual that a repeat would not confirm. A large residual
/// that belongs to its pattern is the model's misfit, and stays in the fit and in its error.
/// </summary>
internal static class OutlierRule
{
    // All constants here were chosen by judgement. More candidates than this are not compared with other readings.
    private const int MostCompared = 300;
    private const int FewestForATrend = 5;
    private const double StrongestQuantile = 0.9;

    // Another reading confirms a residual when it has this share of it, and their patterns correlate this well.
    private const double ConfirmingShare = 0.4;
    private const double AlikeCorrelation = 0.8;

    // A tail goes on while each octave holds this many times as many errors as the next.
    private const double TailThinning = 1.5;

    /// <summary>For each reading, whether it is an outlier.</summary>
    /// <param name="relativeErrors">Each squared residual over the largest that noise would give.</param>
    /// <param name="limit">That largest value, in variances.</param>
    public static bool[] Find(FitData data, Residuals residuals, double[] relativeErrors, double limit)
    {
        var threshold = EndOfTail(relativeErrors, data.Count * Math.Exp(-limit * data.RealsPerReading / 4));
        var candidates = Enumerable.Range(0, data.Count).Where(i => relativeErrors[i] > threshold).ToHashSet();
        candidates.ExceptWith(AmongTheStrongest(residuals, candidates));
        candidates.ExceptWith([.. candidates.Take(MostCompared).Where(i => IsConfirmed(data, residuals, i))]);
        return [.. Enumerable.Range(0, data.Count).Select(candidates.Contains)];
    }

    // Misfit has a long tail that thins out steadily from the bulk. Glitches stand apart from it.
    private static double EndOfTail(double[] relativeErrors, double expectedInLastOctave)
    {
        int InOctaveBelow(double top) => relativeErrors.Count(error => error > top / 2 && error <= top);
        var threshold = 1.0;

        // A tail starts only where the last octave below the limit holds clearly more errors than noise would put
        // there.
        var needed = (3 * expectedInLastOctave) + 4;
        while (InOctaveBelow(threshold) >= Math.Max(needed, TailThinning * InOctaveBelow(2 * threshold)))
        {
            threshold *= 2;
            needed = 2;
        }

        return threshold;
    }

    // A glitch is independent of the pattern, so candidates that crowd among the strongest predictions are the model's
    // fault.
    private static int[] AmongTheStrongest(Residuals residuals, HashSet<int> candidates)
    {
        if (candidates.Count < FewestForATrend)
        {
            return [];
        }

        var topTenth = residuals.Predicted.Select(z => z.Power()).Quantile(StrongestQuantile);
        var strong = candidates.Where(i => residuals.Predicted[i].Power() > topTenth).ToArray();
        return 2 * strong.Length > candidates.Count && strong.Length >= FewestForATrend ? strong : [];
    }

    // A repeat, or a pattern that differs in few elements, misses the model in the same way.
    private static bool IsConfirmed(FitData data, Residuals residuals, int candidate)
    {
        var error = residuals.Errors[candidate];
        bool Agrees(int other) => residuals.Errors[other].TimesConjugate(error).Real > ConfirmingShare * error.Power();
        bool IsAlike(int other) => data.Similarity.Between(candidate, other) > AlikeCorrelation;
        return data.ByDirection[data.Samples[candidate].Direction]
            .Any(other => other != candidate && Agrees(other) && IsAlike(other));
    }
}
