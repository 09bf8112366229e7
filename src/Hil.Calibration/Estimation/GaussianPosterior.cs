using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hil.Calibration.Models;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Estimation;

/// <summary>
/// The solution of the linearised problem: the Gauss-Newton step, and the Gaussian posterior around it (Laplace's
/// approximation). The Hessian is J^T W J plus the prior's precision.
/// </summary>
internal sealed class GaussianPosterior
{
    // Keeps the factor finite along directions that neither the readings nor a usable prior hold.
    private const double Ridge = 1e-12;

    /// <param name="gram">The lower triangle of J^T W J.</param>
    /// <param name="gradient">J^T W r.</param>
    /// <param name="damping">Marquardt's: this share of the diagonal is added to it, which shortens the step.</param>
    /// <param name="factor">Storage of the same size, which <see cref="Factor"/> goes on using.</param>
    public GaussianPosterior(
        MatrixView gram,
        double[] gradient,
        GaussianPrior prior,
        Complex[] values,
        MatrixView factor,
        ParallelOptions parallel,
        double damping = 0
    )
    {
        // The Hessian is scaled to a unit diagonal before its Cholesky factorisation.
        var all = Enumerable.Range(0, gram.Rows).ToArray();
        var scales = Array.ConvertAll(all, i => prior.IsPinned(i) ? 0 : 1 / Math.Sqrt(gram[i, i] + prior.Precision(i)));
        foreach (var i in all)
        {
            TensorPrimitives.Multiply(gram.Row(i)[..i], scales.AsSpan(0, i), factor.Row(i));
            TensorPrimitives.Multiply(factor.Row(i)[..i], scales[i], factor.Row(i));
            factor[i, i] = 1 + Ridge + damping;
        }

        InverseCholesky.Overwrite(factor, Ridge, parallel);
        var target = Array.ConvertAll(all, i => gradient[i] - prior.HalfGradient(values, i));
        var step = new double[all.Length];
        var variances = new double[all.Length];
        Decrease = Solve(factor, scales, target, step, variances);
        Factor = factor;
        Step = MemoryMarshal.Cast<double, Complex>(step).ToArray();
        double DampingTerm(int i) => prior.IsPinned(i) ? 0 : damping / (scales[i] * scales[i]);
        DeterminedShares = Array.ConvertAll(all, i =>
            prior.IsPinned(i) ? 0 : Math.Max(0, 1 - ((prior.Precision(i) + DampingTerm(i)) * variances[i]))
        );
        Decrease += all.Sum(i => DampingTerm(i) * step[i] * step[i]);
        Variances = [.. values.Select((_, i) => (variances[2 * i] + variances[(2 * i) + 1]) / 2)];
        CostDecrease =
            Decrease + all.Sum(i => step[i] * ((2 * prior.HalfGradient(values, i)) + (prior.Precision(i) * step[i])));
    }

    /// <summary>The lower triangular F whose F^T F is the inverse of the Hessian.</summary>
    public MatrixView Factor { get; }

    /// <summary>The change in each unknown.</summary>
    public Complex[] Step { get; }

    /// <summary>The predicted decrease of the weighted squared residuals plus the prior's penalty.</summary>
    public double Decrease { get; }

    /// <summary>The predicted decrease of the weighted squared residuals alone.</summary>
    public double CostDecrease { get; }

    /// <summary>For each real unknown, the share that the readings decide rather than the prior.</summary>
    public double[] DeterminedShares { get; }

    /// <summary>The mean squared error of each complex unknown.</summary>
    public double[] Variances { get; }

    /// <summary>The covariance of the real parts of some unknowns.</summary>
    public double[,] Covariance(Range unknowns)
    {
        int[] reals = [.. ModelLayout.Indices(unknowns).Select(i => 2 * i)];
        var covariance = new double[reals.Length, reals.Length];
        for (var a = 0; a < reals.Length; a++)
        {
            for (var b = 0; b < reals.Length; b++)
            {
                // F is lower triangular, and the Hessian is that of a cost of twice the usual Gaussian exponent.
                for (var row = Math.Max(reals[a], reals[b]); row < Factor.Rows; row++)
                {
                    covariance[a, b] += Factor[row, reals[a]] * Factor[row, reals[b]] / 2;
                }
            }
        }

        return covariance;
    }

    /// <summary>The values after a share of the step.</summary>
    public Complex[] After(Complex[] values, double share) =>
        [.. values.Select((value, i) => value + (share * Step[i]))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Solve(MatrixView factor, double[] scales, double[] target, double[] step, double[] variances)
    {
        var decrease = 0.0;
        for (var i = 0; i < factor.Rows; i++)
        {
            var row = factor.Row(i)[..(i + 1)];
            TensorPrimitives.Multiply(row, scales.AsSpan(0, row.Length), row);
            var projection = TensorPrimitives.Dot<double>(row, target.AsSpan(0, row.Length));
            TensorPrimitives.MultiplyAdd(row, projection, step.AsSpan(0, row.Length), step);
            TensorPrimitives.MultiplyAdd<double>(row, row, variances.AsSpan(0, row.Length), variances);
            decrease += projection * projection;
        }

        return decrease;
    }
}
