using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Hil.Association.Kernels;

/// <summary>
/// The channel from waves to elements as H = U V, with orthonormal columns in U, by Gram-Schmidt on the element that is least explained so far.
/// A small aperture tells few directions apart, so the rank is far below the number of waves or of elements.
/// </summary>
internal sealed class WaveBasis
{
    /// <summary>Below this share of the whole, what is left is rounding.</summary>
    private const double Resolution = 1e-12;

    /// <param name="gains">Each wave's amplitude at an element.</param>
    /// <param name="tolerance">The power that may be left out, summed over the elements.</param>
    public WaveBasis(SteeringGrid grid, Complex[] gains, int elements, double tolerance)
    {
        var power = gains.Sum(gain => gain.Norm());
        var unexplained = new double[elements];
        Array.Fill(unexplained, power);
        var (left, pivot) = (power * elements, 0);
        var (most, known) = (Math.Min(gains.Length, elements), new RowMatrix<double>(0, 2 * gains.Length));
        var amplitudes = new Complex[gains.Length];
        while (U.Count < most && left > Math.Max(tolerance, Resolution * power * elements))
        {
            var column = NewDirection(grid, gains, pivot, known);
            for (var s = 0; s < column.Length; s++)
            {
                amplitudes[s] = gains[s].TimesConjugate(column[s]);
            }

            var row = new Complex[elements];
            grid.Field(amplitudes, row);
            known = U.Count < known.Rows ? known : known.Grown(Math.Max(32, 2 * U.Count));
            MemoryMarshal.Cast<Complex, double>(column).CopyTo(known[U.Count]);
            U.Add(column);
            V.Add(row);
            left = 0;
            for (var n = 0; n < elements; n++)
            {
                left += unexplained[n] -= row[n].Norm();
            }

            pivot = TensorPrimitives.IndexOfMax(unexplained);
        }
    }

    /// <summary>Its columns.</summary>
    public List<Complex[]> U { get; } = [];

    /// <summary>Its rows.</summary>
    public List<Complex[]> V { get; } = [];

    private Complex[] NewDirection(SteeringGrid grid, Complex[] gains, int element, RowMatrix<double> known)
    {
        var column = new Complex[gains.Length];
        grid.AtElement(element, column);
        var (inPhase, quadrature) = (new double[known.Stride], new double[known.Stride]);
        var (real, imaginary) = (new double[U.Count], new double[U.Count]);
        for (var s = 0; s < column.Length; s++)
        {
            column[s] *= gains[s];
        }

        // Once leaves the late, weak directions far from orthogonal; twice is enough.
        for (var pass = 0; pass < 2; pass++)
        {
            for (var s = 0; s < column.Length; s++)
            {
                (inPhase[2 * s], inPhase[(2 * s) + 1]) = (column[s].Real, column[s].Imaginary);
                (quadrature[2 * s], quadrature[(2 * s) + 1]) = (column[s].Imaginary, -column[s].Real);
            }

            known.Project(inPhase, real);
            known.Project(quadrature, imaginary);
            known.Combine(real, inPhase);
            known.Combine(imaginary, quadrature);
            for (var s = 0; s < column.Length; s++)
            {
                column[s] -= new Complex(inPhase[2 * s] - quadrature[(2 * s) + 1], inPhase[(2 * s) + 1] + quadrature[2 * s]);
            }
        }

        var parts = MemoryMarshal.Cast<Complex, double>(column.AsSpan());
        TensorPrimitives.Multiply(parts, 1 / (TensorPrimitives.Norm(parts) + 1e-150), parts);
        return column;
    }
}
