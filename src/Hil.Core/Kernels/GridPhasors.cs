using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Kernels;

/// <summary>
/// Many plane waves on a grid. A wave's phase is a column factor times a row factor, and mirrored columns have
/// conjugate factors, so this holds (columns + 2 rows) reals for each wave instead of 2 N, and sums with half the
/// multiplications.
/// </summary>
internal sealed class GridPhasors : IWavePhasors
{
    private const int MaxStack = 4096;

    private readonly int _count;
    private readonly int _columns;
    private readonly int _rows;

    /// <summary>
    /// The real part of column c's factor for c in the upper half; the imaginary part of its mirror's below.
    /// </summary>
    private readonly RowMatrix<double> _alongX;
    private readonly RowMatrix<double> _alongYReal;
    private readonly RowMatrix<double> _alongYImaginary;

    public GridPhasors(RectangularGrid grid, double wavenumber, IReadOnlyList<Arrival> arrivals)
    {
        _count = arrivals.Count;
        _columns = grid.Columns;
        _rows = grid.Rows;
        _alongX = new(_columns, _count);
        _alongYReal = new(_rows, _count);
        _alongYImaginary = new(_rows, _count);
        for (var s = 0; s < _count; s++)
        {
            var arrival = arrivals[s];
            var half = ComplexMath.Phasor(wavenumber * grid.PitchX / 2 * arrival.U);
            var factor = _columns % 2 == 0 ? half : Complex.One;
            var step = half * half;
            for (var c = _columns / 2; c < _columns; c++, factor *= step)
            {
                _alongX[_columns - 1 - c][s] = factor.Imaginary;
                _alongX[c][s] = factor.Real;
            }

            half = ComplexMath.Phasor(wavenumber * grid.PitchY / 2 * arrival.V);
            factor = _rows % 2 == 0 ? half : Complex.One;
            step = half * half;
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
            var factor = new Complex(_alongYReal[r][wave], _alongYImaginary[r][wave]);
            var row = phasors.Slice(r * _columns, _columns);
            for (var c = 0; c < row.Length; c++)
            {
                row[c] = phasors[c] * factor;
            }
        }
    }

    public Complex[] ArrayFactors(ReadOnlySpan<Complex> weights)
    {
        var stride = _alongX.Stride;
        var length = (4 * stride) + (2 * _columns);
        var scratch = length <= MaxStack ? stackalloc double[length] : new double[length];
        var foldedReal = scratch.Slice(4 * stride, _columns);
        var foldedImaginary = scratch[^_columns..];
        for (var r = 0; r < _rows; r++)
        {
            Fold(weights.Slice(r * _columns, _columns), foldedReal, foldedImaginary);
            _alongX.Combine(foldedReal, scratch);
            _alongX.Combine(foldedImaginary, scratch[stride..]);
            AddTimesRowFactor(r, scratch, scratch[(2 * stride)..]);
        }

        var factors = new Complex[_count];
        for (var s = 0; s < factors.Length; s++)
        {
            factors[s] = new Complex(scratch[(2 * stride) + s], scratch[(3 * stride) + s]);
        }

        return factors;
    }

    public void AtElement(int element, Span<Complex> phasors)
    {
        var (r, c) = Math.DivRem(element, _columns);
        var mirror = _columns - 1 - c;
        var xReal = Math.Max(c, mirror);
        var xImaginary = Math.Min(c, mirror);
        var sign = Math.Sign(c - mirror);
        ReadOnlySpan<double> cos = _alongX[xReal],
            sin = _alongX[xImaginary],
            yReal = _alongYReal[r],
            yImaginary = _alongYImaginary[r];
        for (var s = 0; s < phasors.Length; s++)
        {
            phasors[s] = new Complex(cos[s], sign * sin[s]) * new Complex(yReal[s], yImaginary[s]);
        }
    }

    public void Field(ReadOnlySpan<Complex> amplitudes, Span<Complex> field)
    {
        var stride = _alongX.Stride;
        var scratch = 4 * stride <= MaxStack ? stackalloc double[4 * stride] : new double[4 * stride];
        for (var s = 0; s < amplitudes.Length; s++)
        {
            scratch[(2 * stride) + s] = amplitudes[s].Real;
            scratch[(3 * stride) + s] = amplitudes[s].Imaginary;
        }

        var ofReal = new double[_columns];
        var ofImaginary = new double[_columns];
        for (var r = 0; r < _rows; r++)
        {
            scratch[..(2 * stride)].Clear();
            AddTimesRowFactor(r, scratch[(2 * stride)..], scratch);
            _alongX.Project(scratch, ofReal);
            _alongX.Project(scratch[stride..], ofImaginary);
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

    // a x + b conj(x) = (a + b) Re x + j (a - b) Im x.
    private static void Fold(ReadOnlySpan<Complex> row, Span<double> real, Span<double> imaginary)
    {
        for (var c = row.Length / 2; c < row.Length; c++)
        {
            var mirror = row.Length - 1 - c;
            var a = row[c];
            var b = c == mirror ? Complex.Zero : row[mirror];
            real[mirror] = b.Imaginary - a.Imaginary;
            imaginary[mirror] = a.Real - b.Real;
            real[c] = a.Real + b.Real;
            imaginary[c] = a.Imaginary + b.Imaginary;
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
}
