using System.Numerics;
using Hil.Bench.Measuring;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Bench.Procedures.Sweep;

/// <summary>What the patterns of a <see cref="SweepDesign"/> show at one frequency.</summary>
/// <param name="DifferencePower">
/// Of the reading's change when one element goes from level 0 to the highest, as a mean over the elements.
/// </param>
/// <param name="NoisePower">The same figure for noise alone.</param>
/// <param name="Ratios">Each level's change from level 0, over that of the highest. Empty without phases.</param>
internal sealed record LevelResponse(double DifferencePower, double NoisePower, Complex[] Ratios)
{
    public static LevelResponse Of(SweepDesign design, Complex[] readings, bool hasPhase)
    {
        var off = readings[..SweepDesign.OffRepeats];
        var masked = readings.AsSpan(design.MasksAt(design.Levels.Length - 1), design.Masks).ToArray();

        // Over orthogonal masks the variance is sum |d_n|^2 / 4, where d_n is the change that element n makes.
        var perElement = 4.0 / design.ElementCount;
        if (!hasPhase)
        {
            return new LevelResponse(perElement * RiceVariance(masked), perElement * RiceVariance(off), []);
        }

        var offStatistics = ReadingStatistics.Of(off);
        var offMean = offStatistics.Mean;

        // The least-squares factor between this level's changes and the highest level's, under the same masks.
        Complex Ratio(ushort level, int index)
        {
            var product = Complex.Zero;
            var power = 0.0;
            for (var mask = 0; mask < SweepDesign.MasksAtEachLevel; mask++)
            {
                product += (readings[design.MasksAt(index) + mask] - offMean).TimesConjugate(masked[mask] - offMean);
                power += (masked[mask] - offMean).Power();
            }

            return power > 0 ? product / power : 0;
        }

        var noise = offStatistics.PopulationVariance * off.Length / (off.Length - 1);
        var variance = ReadingStatistics.Of(masked).PopulationVariance;
        return new LevelResponse(perElement * variance, perElement * noise, [.. design.Levels.Select(Ratio)]);
    }

    /// <summary>
    /// The variance s of complex readings from their magnitudes alone, by the method of moments. For a constant of
    /// power m plus a Gaussian of variance s, the power has the mean m + s and the variance s^2 + 2 m s.
    /// </summary>
    private static double RiceVariance(Complex[] readings)
    {
        var (mean, variance) = readings.Select(reading => reading.Power()).MeanVariance();
        return mean - Math.Sqrt(Math.Max(0, (mean * mean) - variance));
    }
}
