using System.Buffers;
using System.Numerics.Tensors;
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
    private const int Depth = 256;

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
            using var right = new Panels(b.Block(start, 0, depth, b.Columns), ProductTile.Columns);
            var slab = a.Block(0, start, a.Rows, depth).Transposed;
            Parallel.For(0, (c.Rows + BandRows - 1) / BandRows, parallel, band =>
            {
                var top = band * BandRows;
                var rows = Math.Min(BandRows, c.Rows - (band * BandRows));
                using var left = new Panels(slab.Block(0, top, depth, rows), ProductTile.Rows);
                AddBand(
                    c.Block(top, 0, rows, lowerOnly ? Math.Min(c.Columns, top + rows) : c.Columns),
                    factor,
                    left,
                    right
                );
            });
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddBand(MatrixView c, double factor, Panels left, Panels right)
    {
        Span<double> tile = stackalloc double[ProductTile.Rows * ProductTile.Columns];
        for (int column = 0, j = 0; column < c.Columns; column += ProductTile.Columns, j++)
        {
            var width = Math.Min(ProductTile.Columns, c.Columns - column);
            for (int row = 0, i = 0; row < c.Rows; row += ProductTile.Rows, i++)
            {
                var from = Math.Max(left.First[i], right.First[j]);
                var to = Math.Min(left.End[i], right.End[j]);
                if (from >= to)
                {
                    continue;
                }

                ProductTile.Multiply(left.Steps(i, from, to), right.Steps(j, from, to), tile);
                for (var r = 0; r < Math.Min(ProductTile.Rows, c.Rows - row); r++)
                {
                    var target = c.Row(row + r).Slice(column, width);
                    TensorPrimitives.MultiplyAdd(tile.Slice(r * ProductTile.Columns, width), factor, target, target);
                }
            }
        }
    }

    /// <summary>
    /// A block of a factor, copied into narrow panels that are each contiguous in memory, with the range of terms
    /// outside which each is zero.
    /// </summary>
    private sealed class Panels : IDisposable
    {
        private readonly double[] _data;
        private readonly int _width;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Panels(MatrixView slab, int width)
        {
            var count = (slab.Columns + width - 1) / width;
            _width = width;
            _data = ArrayPool<double>.Shared.Rent(count * width * Depth);
            First = new int[count];
            End = new int[count];
            for (var panel = 0; panel < count; panel++)
            {
                var packed = Steps(panel, 0, slab.Rows);
                var used = Math.Min(width, slab.Columns - (panel * width));
                if (used < width)
                {
                    packed.Clear();
                }

                for (var step = 0; step < slab.Rows; step++)
                {
                    var line = packed.Slice(step * width, used);
                    var at = slab.Offset + (step * slab.RowStep) + (panel * width * slab.ColumnStep);
                    for (var i = 0; i < line.Length; i++, at += slab.ColumnStep)
                    {
                        line[i] = slab.Data[at];
                    }
                }

                var bits = MemoryMarshal.Cast<double, long>(packed);
                First[panel] = Math.Max(0, bits.IndexOfAnyExcept(0)) / width;
                End[panel] = (bits.LastIndexOfAnyExcept(0) + width) / width;
            }
        }

        public int[] First { get; }

        public int[] End { get; }

        public Span<double> Steps(int panel, int from, int to) =>
            _data.AsSpan(((panel * Depth) + from) * _width, (to - from) * _width);

        public void Dispose() => ArrayPool<double>.Shared.Return(_data);
    }
}
