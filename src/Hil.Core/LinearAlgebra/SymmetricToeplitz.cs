using System.Numerics.Tensors;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// Levinson's recursion, which needs n^2 operations and no matrix, so that sweeps of many points stay cheap.
/// </summary>
internal static class SymmetricToeplitz
{
    /// <summary>Solves R x = b for the positive definite R whose first row is given.</summary>
    public static double[] Solve(double[] firstRow, double[] right)
    {
        var size = right.Length;
        var reversedRow = firstRow.Reverse().ToArray();
        var solution = new double[size];

        // The prediction-error filter of each order: R times it is zero but for the first entry, which is the error.
        var forward = new double[size];
        var backward = new double[size];
        forward[0] = 1;
        var error = firstRow[0];
        solution[0] = right[0] / error;
        for (var order = 1; order < size; order++)
        {
            var lastRow = reversedRow.AsSpan(size - 1 - order, order);
            var filter = forward.AsSpan(0, order + 1);
            var reversed = backward.AsSpan(0, order + 1);
            var reflection = -TensorPrimitives.Dot<double>(lastRow, filter[..order]) / error;
            CopyReversed(filter, reversed);
            TensorPrimitives.MultiplyAdd<double>(reversed, reflection, filter, filter);
            error *= 1 - (reflection * reflection);

            var partial = solution.AsSpan(0, order + 1);
            var shortfall = right[order] - TensorPrimitives.Dot<double>(lastRow, partial[..order]);
            CopyReversed(filter, reversed);
            TensorPrimitives.MultiplyAdd<double>(reversed, shortfall / error, partial, partial);
        }

        return solution;
    }

    private static void CopyReversed(ReadOnlySpan<double> from, Span<double> to)
    {
        from.CopyTo(to);
        to.Reverse();
    }
}
