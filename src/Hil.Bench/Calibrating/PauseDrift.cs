using System.Numerics;
using Hil.Bench.Measuring;
using Hil.Bench.Store;

namespace Hil.Bench.Calibrating;

/// <summary>How the reading of a calibration's reference pattern changed across a pause.</summary>
/// <param name="Ratio">After over before. It is real unless the receiver's phase holds throughout.</param>
/// <param name="IsSignificant">
/// The change is well beyond the scatter of the readings, so that dividing it out adds less error than it removes.
/// </param>
internal readonly record struct PauseDrift(Complex Ratio, bool IsSignificant)
{
    /// <summary>How many standard deviations a change must exceed to count as one. Chosen by judgement.</summary>
    public const double SignificantDeviations = 4;

    /// <summary>
    /// Compares the two means by Student's two-sample test: the standard error of their difference is sqrt(s^2 / n1 +
    /// s^2 / n2), where s^2 is the pooled variance.
    /// </summary>
    /// <param name="last">The last block before the pause.</param>
    /// <param name="again">Its reference pattern, measured several times after the pause.</param>
    public static PauseDrift Between(Chunk last, Chunk again)
    {
        var reference = again.Patterns[0];
        var before = ReadingStatistics.Of(
            last.Readings.Where((_, i) => last.Patterns[i].Equals(reference)),
            again.Coherence
        );
        var after = ReadingStatistics.Of(again.Readings, again.Coherence);
        var pooledVariance = (before.SquaredDeviations + after.SquaredDeviations) / (before.Count + after.Count - 2);
        var standardError = Math.Sqrt((pooledVariance / before.Count) + (pooledVariance / after.Count));
        var isSignificant = (after.Mean - before.Mean).Magnitude > SignificantDeviations * standardError;
        return new PauseDrift(after.Mean / before.Mean, isSignificant);
    }
}
