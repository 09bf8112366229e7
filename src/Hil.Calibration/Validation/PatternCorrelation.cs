using System.Numerics;
using Hil.Calibration.Models;
using Hil.Core.Kernels;

namespace Hil.Calibration.Validation;

/// <summary>
/// Estimates how much of a residual is misfit, from the correlation between residuals. Noise is independent from one
/// reading to the next, but misfit of order k in the levels gives two residuals the covariance rho^k times its power,
/// where rho is the correlation of their patterns.
/// </summary>
internal static class PatternCorrelation
{
    public const int Orders = 3;

    // Multiplications, which limit how many later readings each is compared with.
    private const double MostWork = 3e8;
    private const int MostNeighbours = 500;
    private const int FewestNeighbours = 8;
    private const int OverheadPerPair = 100;

    /// <summary>The shares of order 0, 1 and 2, each by regression over pairs of readings at one direction.</summary>
    /// <param name="errors">Zero for a reading that is left out.</param>
    public static ShareEstimate[] Shares(FitData data, Complex[] errors)
    {
        var neighbours = (int)
            Math.Clamp(MostWork / data.Count / (data.Elements + OverheadPerPair), FewestNeighbours, MostNeighbours);

        // The mean of rho^2 between random patterns.
        var meanRhoSquared = 1.0 / data.Elements;
        var products = new double[Orders];
        var norms = new double[Orders];
        var variances = new double[Orders];
        Span<double> regressors = stackalloc double[Orders];
        var similarity = data.Similarity;
        foreach (var readings in data.ByDirection)
        {
            for (var first = 0; first < readings.Length; first++)
            {
                foreach (var other in readings.AsSpan(first + 1, Math.Min(neighbours, readings.Length - first - 1)))
                {
                    var rho = similarity.Between(readings[first], other);
                    var product = errors[readings[first]].TimesConjugate(errors[other]).Real;
                    regressors[0] = 1;
                    regressors[1] = rho;
                    regressors[2] = (rho * rho) - meanRhoSquared;
                    for (var order = 0; order < Orders; order++)
                    {
                        products[order] += regressors[order] * product;
                        norms[order] += regressors[order] * regressors[order];
                        variances[order] += regressors[order] * product * regressors[order] * product;
                    }
                }
            }
        }

        var power = errors.Average(error => error.Power());
        ShareEstimate Share(double norm, int order)
        {
            if (!(norm * power > 0))
            {
                return ShareEstimate.Unknown;
            }

            // The standard error is that of the products' own scatter, but no less than Gaussian noise would leave.
            var standardError = Math.Max(Math.Sqrt(variances[order]) / norm / power, 0.5 / Math.Sqrt(norm));
            return new ShareEstimate(products[order] / norm / power, standardError);
        }

        return [.. norms.Select(Share)];
    }
}
