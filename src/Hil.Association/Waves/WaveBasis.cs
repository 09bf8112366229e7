using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Waves;

/// <summary>
/// Factors the channel from waves to elements as H = U V, with orthonormal columns in U. It is a truncated QR
/// factorisation with column pivoting: Gram-Schmidt on the element that is least explained so far. A small aperture
/// tells few directions apart, so the rank is far below the number of waves or of elements.
/// </summary>
internal sealed class WaveBasis
{
    /// <summary>Below this share of the whole, what is left is rounding.</summary>
    private const double Resolution = 1e-12;

    /// <summary>The columns that are allocated at first. More are added when needed.</summary>
    private const int InitialCapacity = 48;

    private readonly int _waveCount;
    private readonly double[] _inPhase;
    private readonly double[] _quadrature;
    private RowMatrix<double> _columns;

    /// <param name="scales">What each wave is multiplied by.</param>
    /// <param name="tolerance">The power that may be left out, summed over the elements.</param>
    public WaveBasis(IWaveSet waves, double[] scales, int elementCount, double tolerance)
    {
        var maxRank = Math.Min(waves.Count, elementCount);
        _waveCount = waves.Count;
        _columns = new RowMatrix<double>(Math.Min(maxRank, InitialCapacity), 2 * waves.Count);
        _inPhase = new double[_columns.Stride];
        _quadrature = new double[_columns.Stride];
        var factors = new Complex[waves.Count];
        var unexplained = new double[elementCount];
        waves.AddPowers(scales, unexplained);
        tolerance = Math.Max(tolerance, Resolution * unexplained.Sum());
        while (Rank < maxRank && unexplained.Sum() > tolerance)
        {
            if (Rank >= _columns.Rows)
            {
                _columns = _columns.Grown(Math.Min(maxRank, 2 * Rank));
            }

            var column = U(Rank);
            waves.AtElement(IndexOfLargest(unexplained), column);
            for (var s = 0; s < column.Length; s++)
            {
                column[s] *= scales[s];
            }

            Orthonormalise(column);
            for (var s = 0; s < column.Length; s++)
            {
                factors[s] = scales[s] * Complex.Conjugate(column[s]);
            }

            var row = new Complex[elementCount];
            waves.Field(factors, row);
            V.Add(row);
            for (var n = 0; n < elementCount; n++)
            {
                unexplained[n] -= row[n].Power();
            }
        }
    }

    public int Rank => V.Count;

    /// <summary>The rows of V, each with an entry for every element.</summary>
    public List<Complex[]> V { get; } = [];

    /// <summary>One column of U, with an entry for every wave.</summary>
    public Span<Complex> U(int column) => MemoryMarshal.Cast<double, Complex>(_columns[column])[.._waveCount];

    /// <summary>
    /// Classical Gram-Schmidt against the columns so far, with the complex products done as two real ones.
    /// </summary>
    private void Orthonormalise(Span<Complex> column)
    {
        var real = new double[Rank];
        var imaginary = new double[Rank];

        // Once leaves the late, weak directions far from orthogonal; twice is enough.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var s = 0; s < column.Length; s++)
            {
                _inPhase[2 * s] = column[s].Real;
                _inPhase[(2 * s) + 1] = column[s].Imaginary;
                _quadrature[2 * s] = column[s].Imaginary;
                _quadrature[(2 * s) + 1] = -column[s].Real;
            }

            _columns.Project(_inPhase, real);
            _columns.Project(_quadrature, imaginary);
            _columns.Combine(real, _inPhase);
            _columns.Combine(imaginary, _quadrature);
            for (var s = 0; s < column.Length; s++)
            {
                column[s] -= new Complex(
                    _inPhase[2 * s] - _quadrature[(2 * s) + 1],
                    _inPhase[(2 * s) + 1] + _quadrature[2 * s]
                );
            }
        }

        ComplexSpans.Scale(column, 1 / (ComplexSpans.Norm(column) + 1e-150));
    }

    private static int IndexOfLargest(double[] values)
    {
        var largest = 0;
        for (var i = 1; i < values.Length; i++)
        {
            largest = values[i] > values[largest] ? i : largest;
        }

        return largest;
    }
}
