using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.Kernels;

namespace Hil.Calibration.Validation;

/// <summary>
/// Noise is independent from one reading to the next, but what a model lacks is alike for alike patterns. Misfit that
/// is of order k in the levels gives two residuals the covariance rho^k times its power, with rho their patterns'
/// correlation.
/// </summary>
internal static class PatternCorrelation
{
    public const int Orders = 3;

    // Multiplications, which limit how many later readings each is compared with.
    private const double MostWork = 3e8;
    private const int MostNeighbours = 500;

    /// <summary>The shares of order 0, 1 and 2, each by regression over pairs of readings at one direction.</summary>
    /// <param name="errors">Zero for a reading that is left out.</param>
    public static ShareEstimate[] Shares(FitData data, Complex[] errors)
    {
        var neighbours = (int)Math.Clamp(MostWork / data.Count / (data.Elements + 100), 8, MostNeighbours);
        var meanSquare = 1.0 / data.Elements;
        var products = new double[Orders];
        var norms = new double[Orders];
        var variances = new double[Orders];
        Span<double> kernel = stackalloc double[Orders];
        var similarity = data.Similarity;
        foreach (var readings in data.ByDirection)
        {
            for (var a = 0; a < readings.Length; a++)
            {
                foreach (var other in readings.AsSpan(a + 1, Math.Min(neighbours, readings.Length - a - 1)))
                {
                    var rho = similarity.Between(readings[a], other);
                    var product = errors[readings[a]].TimesConjugate(errors[other]).Real;
                    kernel[0] = 1;
                    kernel[1] = rho;
                    kernel[2] = (rho * rho) - meanSquare;
                    for (var order = 0; order < Orders; order++)
                    {
                        products[order] += kernel[order] * product;
                        norms[order] += kernel[order] * kernel[order];
                        variances[order] += kernel[order] * product * kernel[order] * product;
                    }
                }
            }
        }

        var power = errors.Average(error => error.Power());
        ShareEstimate Share(double norm, int order) =>
            norm * power > 0
                ? new(
                    products[order] / norm / power,
                    Math.Max(Math.Sqrt(variances[order]) / norm / power, 0.5 / Math.Sqrt(norm))
                )
                : ShareEstimate.Unknown;
        return [.. norms.Select(Share)];
    }
}
