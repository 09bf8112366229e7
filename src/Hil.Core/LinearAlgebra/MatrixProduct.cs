using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// A cache-blocked matrix product, where a fit spends most of its time. Math.NET's managed one is too slow for
/// thousands of unknowns, and its native ones do not cover every platform. The result does not depend on the number of
/// threads.
/// </summary>
internal static class MatrixProduct
{
    /// <summary>
    /// The terms of each sum that are done in one pass, so that a panel stays in the first-level cache.
    /// </summary>
    private const int Depth = 128;

    /// <summary>The rows of the result that one thread takes at a time.</summary>
    private const int BandRows = 96;

    /// <summary>
    /// c += factor a b. Zeros at either end of a sum are skipped, which halves the work for a triangular factor.
    /// </summary>
    /// <param name="lowerOnly">Entries above the diagonal may be left out.</param>
    public static void Add(
        MatrixView c,
        double factor,
        MatrixView a,
        MatrixView b,
        ParallelOptions parallel,
        bool lowerOnly = false
    )
    {
        for (var start = 0; start < a.Columns; start += Depth)
        {
            var depth = Math.Min(Depth, a.Columns - start);
            using var right = new PackedPanels(b.Block(start, 0, depth, b.Columns), ProductTile.Columns);
            var leftTransposed = a.Block(0, start, a.Rows, depth).Transposed;
            Parallel.For(0, (c.Rows + BandRows - 1) / BandRows, parallel, band =>
            {
                var top = band * BandRows;
                var rows = Math.Min(BandRows, c.Rows - top);
                using var left = new PackedPanels(leftTransposed.Block(0, top, depth, rows), ProductTile.Rows);
                AddBand(c.Block(top, 0, rows, c.Columns), factor, left, right, lowerOnly ? top : c.Columns);
            });
        }
    }

    // Tiles that lie wholly above the diagonal which starts at firstDiagonalColumn are left out.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddBand(
        MatrixView c,
        double factor,
        PackedPanels left,
        PackedPanels right,
        int firstDiagonalColumn
    )
    {
        Span<double> tile = stackalloc double[ProductTile.Rows * ProductTile.Columns];
        for (int column = 0, j = 0; column < c.Columns; column += ProductTile.Columns, j++)
        {
            var width = Math.Min(ProductTile.Columns, c.Columns - column);
            for (int row = 0, i = 0; row < c.Rows; row += ProductTile.Rows, i++)
            {
                var from = Math.Max(left.FirstTerm[i], right.FirstTerm[j]);
                var to = Math.Min(left.EndTerm[i], right.EndTerm[j]);
                var isAboveDiagonal = column >= firstDiagonalColumn + row + ProductTile.Rows;
                if (from >= to || isAboveDiagonal)
                {
                    continue;
                }

                ProductTile.Multiply(left.Terms(i, from, to), right.Terms(j, from, to), tile);
                for (var r = 0; r < Math.Min(ProductTile.Rows, c.Rows - row); r++)
                {
                    AddScaled(c.Row(row + r).Slice(column, width), factor, tile.Slice(r * ProductTile.Columns, width));
                }
            }
        }
    }

    // A tile's row is too short to repay the checks that TensorPrimitives makes on each call.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        var ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        for (var i = 0; i < xs.Length; i++)
        {
            ys[i] += factor * xs[i];
        }

        for (var i = xs.Length * Vector<double>.Count; i < x.Length; i++)
        {
            y[i] += factor * x[i];
        }
    }
}
