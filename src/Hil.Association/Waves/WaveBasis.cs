using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Waves;

/// <summary>
/// The channel from waves to elements as H = U V, with orthonormal columns in U, by Gram-Schmidt on the element that is
/// least explained so far. A small aperture tells few directions apart, so the rank is far below the number of waves or
/// of elements.
/// </summary>
internal sealed class WaveBasis
{
    /// <summary>Below this share of the whole, what is left is rounding.</summary>
    private const double Resolution = 1e-12;
    private const int LikelyRank = 48;

    private readonly int _waves;
    private readonly double[] _inPhase;
    private readonly double[] _quadrature;
    private RowMatrix<double> _columns;

    /// <param name="scales">What each wave is multiplied by.</param>
    /// <param name="tolerance">The power that may be left out, summed over the elements.</param>
    public WaveBasis(IWaveSet waves, double[] scales, int elements, double tolerance)
    {
        var most = Math.Min(waves.Count, elements);
        _waves = waves.Count;
        _columns = new RowMatrix<double>(Math.Min(most, LikelyRank), 2 * waves.Count);
        _inPhase = new double[_columns.Stride];
        _quadrature = new double[_columns.Stride];
        var factors = new Complex[waves.Count];
        var unexplained = new double[elements];
        waves.AddPowers(scales, unexplained);
        tolerance = Math.Max(tolerance, Resolution * TensorPrimitives.Sum(unexplained));
        while (Rank < most && TensorPrimitives.Sum(unexplained) > tolerance)
        {
            _columns = Rank < _columns.Rows ? _columns : _columns.Grown(Math.Min(most, 2 * Rank));
            var column = U(Rank);
            waves.AtElement(TensorPrimitives.IndexOfMax(unexplained), column);
            for (var s = 0; s < column.Length; s++)
            {
                column[s] *= scales[s];
            }

            Orthonormalise(column);
            for (var s = 0; s < column.Length; s++)
            {
                factors[s] = scales[s] * Complex.Conjugate(column[s]);
            }

            var row = new Complex[elements];
            waves.Field(factors, row);
            V.Add(row);
            for (var n = 0; n < elements; n++)
            {
                unexplained[n] -= row[n].Power();
            }
        }
    }

    public int Rank => V.Count;

    /// <summary>Its rows.</summary>
    public List<Complex[]> V { get; } = [];

    public Span<Complex> U(int column) => MemoryMarshal.Cast<double, Complex>(_columns[column])[.._waves];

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

        var parts = MemoryMarshal.Cast<Complex, double>(column);
        TensorPrimitives.Multiply(parts, 1 / (TensorPrimitives.Norm(parts) + 1e-150), parts);
    }
}
