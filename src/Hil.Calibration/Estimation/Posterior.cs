using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hil.Calibration.Models;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Estimation;

/// <summary>The linearised problem, solved: the Gauss-Newton step, and the Gaussian that is left around it.</summary>
internal sealed class Posterior
{
    // Keeps the factor finite along directions that neither the readings nor a usable prior hold.
    private const double Ridge = 1e-12;

    /// <param name="gram">The lower triangle of J^T W J.</param>
    /// <param name="gradient">J^T W r.</param>
    /// <param name="damping">Marquardt's: this share of the diagonal is added to it, which shortens the step.</param>
    /// <param name="factor">Storage of the same size, which <see cref="Factor"/> goes on using.</param>
    public Posterior(
        MatrixView gram,
        double[] gradient,
        Prior prior,
        Complex[] values,
        MatrixView factor,
        ParallelOptions parallel,
        double damping = 0
    )
    {
        var all = Enumerable.Range(0, gram.Rows).ToArray();
        var scales = Array.ConvertAll(all, i => prior.IsPinned(i) ? 0 : 1 / Math.Sqrt(gram[i, i] + prior.Precision(i)));
        foreach (var i in all)
        {
            TensorPrimitives.Multiply(gram.Row(i)[..i], scales.AsSpan(0, i), factor.Row(i));
            TensorPrimitives.Multiply(factor.Row(i)[..i], scales[i], factor.Row(i));
            factor[i, i] = 1 + Ridge + damping;
        }

        InverseCholesky.Overwrite(factor, Ridge, parallel);
        var target = Array.ConvertAll(all, i => gradient[i] - prior.Pull(values, i));
        var step = new double[all.Length];
        var variances = new double[all.Length];
        Decrease = Solve(factor, scales, target, step, variances);
        Factor = factor;
        Step = MemoryMarshal.Cast<double, Complex>(step).ToArray();
        double Damped(int i) => prior.IsPinned(i) ? 0 : damping / (scales[i] * scales[i]);
        Determined = Array.ConvertAll(all, i =>
            prior.IsPinned(i) ? 0 : Math.Max(0, 1 - ((prior.Precision(i) + Damped(i)) * variances[i]))
        );
        Decrease += all.Sum(i => Damped(i) * step[i] * step[i]);
        Variances = [.. values.Select((_, i) => (variances[2 * i] + variances[(2 * i) + 1]) / 2)];
        CostDecrease =
            Decrease + all.Sum(i => step[i] * ((2 * prior.Pull(values, i)) + (prior.Precision(i) * step[i])));
    }

    /// <summary>W, with W^T W the inverse of the Hessian.</summary>
    public MatrixView Factor { get; }

    public Complex[] Step { get; }

    /// <summary>What the step should gain in the log-posterior.</summary>
    public double Decrease { get; }

    /// <summary>What it should gain on the readings alone.</summary>
    public double CostDecrease { get; }

    /// <summary>For each real unknown, the share that the readings decide rather than the prior.</summary>
    public double[] Determined { get; }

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
                // W is lower triangular, and the Hessian is that of a cost of twice the usual Gaussian exponent.
                for (var row = Math.Max(reals[a], reals[b]); row < Factor.Rows; row++)
                {
                    covariance[a, b] += Factor[row, reals[a]] * Factor[row, reals[b]] / 2;
                }
            }
        }

        return covariance;
    }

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
            var along = TensorPrimitives.Dot<double>(row, target.AsSpan(0, row.Length));
            TensorPrimitives.MultiplyAdd(row, along, step.AsSpan(0, row.Length), step);
            TensorPrimitives.MultiplyAdd<double>(row, row, variances.AsSpan(0, row.Length), variances);
            decrease += along * along;
        }

        return decrease;
    }
}
