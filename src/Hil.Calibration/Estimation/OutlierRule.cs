using Hil.Calibration.Models;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Estimation;

/// <summary>
/// An outlier is a reading that a repeat would not confirm. A large residual that belongs to its pattern is misfit, and
/// stays in the fit and in its error.
/// </summary>
internal static class OutlierRule
{
    // More suspects than this are not compared with their neighbours one by one.
    private const int MostCompared = 300;
    private const int FewestForATrend = 5;

    /// <param name="sizes">Each squared residual over the largest that noise would give.</param>
    /// <param name="limit">That largest value, in variances.</param>
    public static bool[] Find(FitData data, Residuals residuals, double[] sizes, double limit)
    {
        var threshold = EndOfTail(sizes, data.Count * Math.Exp(-limit * data.Parts / 4));
        var suspects = Enumerable.Range(0, data.Count).Where(i => sizes[i] > threshold).ToHashSet();
        suspects.ExceptWith(AmongTheStrongest(residuals, suspects));
        suspects.ExceptWith([.. suspects.Take(MostCompared).Where(i => IsConfirmed(data, residuals, i))]);
        return [.. Enumerable.Range(0, data.Count).Select(suspects.Contains)];
    }

    // Misfit has a long tail that thins out steadily from the bulk. Glitches stand apart from it.
    private static double EndOfTail(double[] sizes, double expectedInLastOctave)
    {
        int InOctaveBelow(double top) => sizes.Count(size => size > top / 2 && size <= top);
        var threshold = 1.0;
        var needed = (3 * expectedInLastOctave) + 4;
        while (InOctaveBelow(threshold) >= Math.Max(needed, 1.5 * InOctaveBelow(2 * threshold)))
        {
            threshold *= 2;
            needed = 2;
        }

        return threshold;
    }

    // A glitch does not know the pattern, so suspects that crowd among the strongest predictions are the model's fault.
    private static int[] AmongTheStrongest(Residuals residuals, HashSet<int> suspects)
    {
        if (suspects.Count < FewestForATrend)
        {
            return [];
        }

        var topTenth = residuals.Predicted.Select(z => z.Power()).Quantile(0.9);
        var strong = suspects.Where(i => residuals.Predicted[i].Power() > topTenth).ToArray();
        return 2 * strong.Length > suspects.Count && strong.Length >= FewestForATrend ? strong : [];
    }

    // A repeat, or a pattern that differs in few elements, misses the model in the same way.
    private static bool IsConfirmed(FitData data, Residuals residuals, int suspect)
    {
        var error = residuals.Errors[suspect];
        bool Agrees(int other) => residuals.Errors[other].TimesConjugate(error).Real > 0.4 * error.Power();
        bool IsAlike(int other) => data.Similarity.Between(suspect, other) > 0.8;
        return data.ByDirection[data.Samples[suspect].Direction]
            .Any(other => other != suspect && Agrees(other) && IsAlike(other));
    }
}
