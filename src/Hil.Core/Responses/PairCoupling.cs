using System.Numerics;
using Hil.Core.LinearAlgebra;

namespace Hil.Core.Responses;

/// <summary>
/// A symmetric coupling matrix with an entry of its own for each pair. Each row is kept from its first entry to its
/// last, so separate waveguides cost only their own blocks.
/// </summary>
internal sealed class PairCoupling
{
    private readonly int[] _firstColumns;
    private readonly Complex[][] _rows;

    /// <param name="matrix">Row after row, with both triangles filled.</param>
    public PairCoupling(int elements, ReadOnlySpan<Complex> matrix)
    {
        _firstColumns = new int[elements];
        _rows = new Complex[elements][];
        for (var n = 0; n < elements; n++)
        {
            var row = matrix.Slice(n * elements, elements);
            _firstColumns[n] = Math.Max(0, row.IndexOfAnyExcept(Complex.Zero));
            _rows[n] = row[_firstColumns[n]..(row.LastIndexOfAnyExcept(Complex.Zero) + 1)].ToArray();
            StoredCount += _rows[n].Length;
        }
    }

    /// <summary>The complex multiplications in one product.</summary>
    public int StoredCount { get; }

    public Complex this[int n, int m] =>
        m >= _firstColumns[n] && m - _firstColumns[n] < _rows[n].Length ? _rows[n][m - _firstColumns[n]] : 0;

    /// <summary>Adds K x to the sum.</summary>
    public void AddProduct(ReadOnlySpan<Complex> x, Span<Complex> sum)
    {
        for (var n = 0; n < _rows.Length; n++)
        {
            sum[n] += ComplexSpans.Dot(_rows[n], x[_firstColumns[n]..]);
        }
    }
}
