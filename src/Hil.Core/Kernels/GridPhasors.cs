using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Kernels;

/// <summary>
/// The phasors of many plane waves on a rectangular grid. A wave's phasor is a column factor times a row factor, and
/// mirrored columns have conjugate factors, so this holds (columns + 2 rows) reals for each wave instead of 2 N, and
/// sums with half the multiplications.
/// </summary>
internal sealed class GridPhasors : IWavePhasors
{
    private const int MaxStackDoubles = 4096;

    private readonly int _waveCount;
    private readonly int _columns;
    private readonly int _rows;

    /// <summary>
    /// By column and then wave. Of two mirrored columns, the higher holds the real part of its own factor, and the
    /// lower holds the imaginary part of that same factor.
    /// </summary>
    private readonly RowMatrix<double> _alongX;
    private readonly RowMatrix<double> _alongYReal;
    private readonly RowMatrix<double> _alongYImaginary;

    public GridPhasors(RectangularGrid grid, double wavenumber, IReadOnlyList<Arrival> arrivals)
    {
        _waveCount = arrivals.Count;
        _columns = grid.Columns;
        _rows = grid.Rows;
        _alongX = new(_columns, _waveCount);
        _alongYReal = new(_rows, _waveCount);
        _alongYImaginary = new(_rows, _waveCount);
        for (var s = 0; s < _waveCount; s++)
        {
            var arrival = arrivals[s];
            var halfStep = ComplexMath.Phasor(wavenumber * grid.PitchX / 2 * arrival.U);
            var factor = _columns % 2 == 0 ? halfStep : Complex.One;
            var step = halfStep * halfStep;
            for (var c = _columns / 2; c < _columns; c++, factor *= step)
            {
                _alongX[_columns - 1 - c][s] = factor.Imaginary;
                _alongX[c][s] = factor.Real;
            }

            halfStep = ComplexMath.Phasor(wavenumber * grid.PitchY / 2 * arrival.V);
            factor = _rows % 2 == 0 ? halfStep : Complex.One;
            step = halfStep * halfStep;
            for (var r = _rows / 2; r < _rows; r++, factor *= step)
            {
                _alongYReal[r][s] = factor.Real;
                _alongYImaginary[r][s] = factor.Imaginary;
                _alongYReal[_rows - 1 - r][s] = factor.Real;
                _alongYImaginary[_rows - 1 - r][s] = -factor.Imaginary;
            }
        }
    }

    public void Steering(int wave, Span<Complex> phasors)
    {
        for (var c = _columns / 2; c < _columns; c++)
        {
            var mirror = _columns - 1 - c;
            phasors[c] = new Complex(_alongX[c][wave], c == mirror ? 0 : _alongX[mirror][wave]);
            phasors[mirror] = Complex.Conjugate(phasors[c]);
        }

        // The first row holds the column factors until it is overwritten last.
        for (var r = _rows - 1; r >= 0; r--)
        {
            var row = phasors.Slice(r * _columns, _columns);
            phasors[.._columns].CopyTo(row);
            ComplexSpans.Scale(row, new Complex(_alongYReal[r][wave], _alongYImaginary[r][wave]));
        }
    }

    public Complex[] ArrayFactors(ReadOnlySpan<Complex> weights)
    {
        var stride = _alongX.Stride;
        var length = (2 * stride) + (2 * _columns);
        var scratch = length <= MaxStackDoubles ? stackalloc double[length] : new double[length];
        var totals = scratch[..(2 * stride)];
        var folded = MemoryMarshal.Cast<double, Complex>(scratch[(2 * stride)..]);
        for (var r = 0; r < _rows; r++)
        {
            Fold(weights.Slice(r * _columns, _columns), folded);
            AddRow(r, folded, totals);
        }

        var factors = new Complex[_waveCount];
        for (var s = 0; s < factors.Length; s++)
        {
            factors[s] = new Complex(totals[s], totals[stride + s]);
        }

        return factors;
    }

    public void AtElement(int element, Span<Complex> phasors)
    {
        var (r, c) = Math.DivRem(element, _columns);
        var mirror = _columns - 1 - c;
        var sign = Math.Sign(c - mirror);
        var cos = _alongX[Math.Max(c, mirror)];
        var sin = _alongX[Math.Min(c, mirror)];
        var yReal = _alongYReal[r];
        var yImaginary = _alongYImaginary[r];
        for (var s = 0; s < phasors.Length; s++)
        {
            phasors[s] = new Complex(cos[s], sign * sin[s]) * new Complex(yReal[s], yImaginary[s]);
        }
    }

    public void Field(ReadOnlySpan<Complex> amplitudes, Span<Complex> field)
    {
        var stride = _alongX.Stride;
        var scratch = 4 * stride <= MaxStackDoubles ? stackalloc double[4 * stride] : new double[4 * stride];
        var atRow = scratch[..(2 * stride)];
        var amplitudeParts = scratch[(2 * stride)..];
        for (var s = 0; s < amplitudes.Length; s++)
        {
            amplitudeParts[s] = amplitudes[s].Real;
            amplitudeParts[stride + s] = amplitudes[s].Imaginary;
        }

        var ofReal = new double[_columns];
        var ofImaginary = new double[_columns];
        for (var r = 0; r < _rows; r++)
        {
            atRow.Clear();
            AddTimesRowFactor(r, amplitudeParts, atRow);
            _alongX.Project(atRow, ofReal);
            _alongX.Project(atRow[stride..], ofImaginary);
            for (var c = _columns / 2; c < _columns; c++)
            {
                var mirror = _columns - 1 - c;
                var even = new Complex(ofReal[c], ofImaginary[c]);
                var odd = c == mirror ? 0 : new Complex(-ofImaginary[mirror], ofReal[mirror]);
                field[(r * _columns) + c] = even + odd;
                field[(r * _columns) + mirror] = even - odd;
            }
        }
    }

    /// <summary>
    /// Combines the weights a and b of mirrored columns, whose factors are x and conj(x), so that they multiply real
    /// numbers: a x + b conj(x) = (a + b) Re x + j (a - b) Im x.
    /// </summary>
    private static void Fold(ReadOnlySpan<Complex> row, Span<Complex> folded)
    {
        for (var c = row.Length / 2; c < row.Length; c++)
        {
            var mirror = row.Length - 1 - c;
            var a = row[c];
            var b = c == mirror ? Complex.Zero : row[mirror];
            folded[mirror] = new Complex(b.Imaginary - a.Imaginary, a.Real - b.Real);
            folded[c] = new Complex(a.Real + b.Real, a.Imaginary + b.Imaginary);
        }
    }

    /// <summary>
    /// Adds one row's share of every wave's array factor: its row factor times the sum of the folded weights, each
    /// times its column's entry. The totals hold real parts and then imaginary parts.
    /// </summary>
    private void AddRow(int row, ReadOnlySpan<Complex> folded, Span<double> totals)
    {
        var alongX = _alongX.Vectors;
        var yReal = Vectors(_alongYReal[row]);
        var yImaginary = Vectors(_alongYImaginary[row]);
        var totalsReal = Vectors(totals)[..yReal.Length];
        var totalsImaginary = Vectors(totals)[yReal.Length..];
        var i = 0;

        // Four vectors of waves at a time keep both multiply-add units busy.
        for (; i + 4 <= yReal.Length; i += 4)
        {
            VectorSum first = default;
            VectorSum second = default;
            VectorSum third = default;
            VectorSum fourth = default;
            for (var c = 0; c < folded.Length; c++)
            {
                var entries = alongX.Slice((c * yReal.Length) + i, 4);
                var real = new Vector<double>(folded[c].Real);
                var imaginary = new Vector<double>(folded[c].Imaginary);
                first.Add(real, imaginary, entries[0]);
                second.Add(real, imaginary, entries[1]);
                third.Add(real, imaginary, entries[2]);
                fourth.Add(real, imaginary, entries[3]);
            }

            first.AddProductTo(yReal[i], yImaginary[i], ref totalsReal[i], ref totalsImaginary[i]);
            second.AddProductTo(yReal[i + 1], yImaginary[i + 1], ref totalsReal[i + 1], ref totalsImaginary[i + 1]);
            third.AddProductTo(yReal[i + 2], yImaginary[i + 2], ref totalsReal[i + 2], ref totalsImaginary[i + 2]);
            fourth.AddProductTo(yReal[i + 3], yImaginary[i + 3], ref totalsReal[i + 3], ref totalsImaginary[i + 3]);
        }

        for (; i < yReal.Length; i++)
        {
            VectorSum sum = default;
            for (var c = 0; c < folded.Length; c++)
            {
                sum.Add(new(folded[c].Real), new(folded[c].Imaginary), alongX[(c * yReal.Length) + i]);
            }

            sum.AddProductTo(yReal[i], yImaginary[i], ref totalsReal[i], ref totalsImaginary[i]);
        }
    }

    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    // Both spans hold real parts and then imaginary parts.
    private void AddTimesRowFactor(int row, Span<double> values, Span<double> sums)
    {
        var yReal = Vectors(_alongYReal[row]);
        var yImaginary = Vectors(_alongYImaginary[row]);
        var x = Vectors(values);
        var sum = Vectors(sums);
        for (int i = 0, j = yReal.Length; i < yReal.Length; i++, j++)
        {
            sum[i] += (x[i] * yReal[i]) - (x[j] * yImaginary[i]);
            sum[j] += (x[i] * yImaginary[i]) + (x[j] * yReal[i]);
        }
    }

    /// <summary>A complex sum for each wave of a vector.</summary>
    private struct VectorSum
    {
        private Vector<double> _real;
        private Vector<double> _imaginary;

        /// <summary>this += (real + j imaginary) x.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> real, Vector<double> imaginary, Vector<double> x)
        {
            _real = Vector.MultiplyAddEstimate(real, x, _real);
            _imaginary = Vector.MultiplyAddEstimate(imaginary, x, _imaginary);
        }

        /// <summary>total += this (real + j imaginary).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddProductTo(
            Vector<double> real,
            Vector<double> imaginary,
            ref Vector<double> totalReal,
            ref Vector<double> totalImaginary
        )
        {
            totalReal += (_real * real) - (_imaginary * imaginary);
            totalImaginary += (_real * imaginary) + (_imaginary * real);
        }
    }
}
