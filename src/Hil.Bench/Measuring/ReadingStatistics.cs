using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Bench.Measuring;

/// <summary>
/// The mean and the scatter of complex readings. Every check that compares repeated readings is built on it.
/// </summary>
/// <param name="SquaredDeviations">The sum of |z - mean|^2 over the readings z.</param>
internal readonly record struct ReadingStatistics(int Count, Complex Mean, double SquaredDeviations)
{
    /// <summary>The mean of |z - mean|^2.</summary>
    public double PopulationVariance => SquaredDeviations / Count;

    /// <summary>The unbiased estimate of the variance, with Bessel's correction; 0 for a single reading.</summary>
    public double SampleVariance => SquaredDeviations / Math.Max(1, Count - 1);

    public static ReadingStatistics Of(IEnumerable<Complex> readings)
    {
        Complex[] values = [.. readings];
        var mean = values.Aggregate(Complex.Add) / values.Length;
        return new ReadingStatistics(values.Length, mean, values.Sum(value => (value - mean).Power()));
    }

    /// <summary>Of the readings as <see cref="Comparable"/> gives them.</summary>
    public static ReadingStatistics Of(IEnumerable<Complex> readings, Coherence coherence) =>
        Of(readings.Select(reading => Comparable(reading, coherence)));

    /// <summary>
    /// The part of a reading that can be compared with one taken later: all of it if the receiver's phase holds
    /// throughout, or else its magnitude.
    /// </summary>
    public static Complex Comparable(Complex reading, Coherence coherence) =>
        coherence == Coherence.Throughout ? reading : reading.Magnitude;
}
