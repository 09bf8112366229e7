using System.Runtime.CompilerServices;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// The inverse W = L^-1 of the Cholesky factor of a real matrix A = L L^T, so that A^-1 = W^T W. A fit's steps,
/// variances and leverages are all products with W.
/// </summary>
internal static class InverseCholesky
{
    /// <summary>
    /// Matrices of up to so many rows are done entry by entry, since block products would cost more to set up.
    /// </summary>
    private const int LargestUnblocked = 24;

    /// <summary>Replaces a positive definite matrix, given by its lower triangle, with W.</summary>
    /// <param name="smallestPivot">Stands in for any squared pivot that rounding leaves below it.</param>
    public static void Overwrite(MatrixView a, double smallestPivot, ParallelOptions parallel)
    {
        if (a.Rows <= LargestUnblocked)
        {
            OverwriteUnblocked(a, smallestPivot);
            return;
        }

        // With A in blocks A11, A21 and A22: W11 is that of A11, L21 = A21 W11^T, W22 is that of A22 - L21 L21^T, and
        // W21 = -W22 L21 W11.
        var n = a.Rows / 2;
        var m = a.Rows - (a.Rows / 2);
        var first = a.Block(0, 0, n, n);
        var below = a.Block(n, 0, m, n);
        var second = a.Block(n, n, m, m);
        // The block above the diagonal is free, and holds each intermediate product.
        var spare = a.Block(0, n, n, m);
        Overwrite(first, smallestPivot, parallel);
        spare.Clear();
        MatrixProduct.Add(spare, 1, first, below.Transposed, parallel);
        MatrixProduct.Add(second, -1, spare.Transposed, spare, parallel, lowerOnly: true);
        Overwrite(second, smallestPivot, parallel);
        below.Clear();
        MatrixProduct.Add(below, 1, second, spare.Transposed, parallel);
        spare.Clear();
        MatrixProduct.Add(spare, -1, first.Transposed, below.Transposed, parallel);
        MoveTransposed(spare, below);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MoveTransposed(MatrixView from, MatrixView to)
    {
        for (var row = 0; row < to.Rows; row++)
        {
            for (var column = 0; column < to.Columns; column++)
            {
                to[row, column] = from[column, row];
            }
        }

        from.Clear();
    }

    // Row i of the factor is W times column i of A, and row i of W follows from it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OverwriteUnblocked(MatrixView a, double smallestPivot)
    {
        Span<double> factor = stackalloc double[LargestUnblocked];
        for (var i = 0; i < a.Rows; i++)
        {
            var row = a.Row(i);
            var square = row[i];
            for (var j = 0; j < i; j++)
            {
                factor[j] = 0;
                for (var k = 0; k <= j; k++)
                {
                    factor[j] += a[j, k] * row[k];
                }

                square -= factor[j] * factor[j];
            }

            row.Clear();
            row[i] = 1 / Math.Sqrt(Math.Max(square, smallestPivot));
            for (var j = 0; j < i; j++)
            {
                for (var k = 0; k <= j; k++)
                {
                    row[k] -= row[i] * factor[j] * a[j, k];
                }
            }
        }
    }
}
