using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Learning;

/// <summary>
/// Ties the unknown phases of IQ captures together. All streams of a capture share one, and only the right phases make
/// every stream's readings those of a likely field.
/// </summary>
internal static class CapturePhases
{
    private const int InverseIterations = 12;
    private const int NewtonSteps = 6;

    /// <summary>The unit factors t that minimise the sum over streams of (t y)^H P (t y), which is t^H M t.</summary>
    /// <param name="precision">P: the inverse of the readings' prior covariance.</param>
    /// <param name="overlaps">Entry [c][d] is the sum over streams of conj(y[c]) y[d].</param>
    public static Complex[] Align(Complex[][] precision, Complex[][] overlaps)
    {
        Complex[][] form = [.. precision.Zip(overlaps, (row, overlap) => ComplexSpans.Multiply(row, overlap))];
        var turns = WeakestEigenvector(form);
        var cost = Cost(form, turns);
        for (var step = 0; step < NewtonSteps; step++)
        {
            var trial = NewtonStep(form, turns);
            var reached = Cost(form, trial);
            if (!(reached < cost))
            {
                break;
            }

            turns = trial;
            if (reached > 0.999 * cost)
            {
                break;
            }

            cost = reached;
        }

        return turns;
    }

    /// <summary>Inverse iteration, with every entry kept at unit size in its second half.</summary>
    private static Complex[] WeakestEigenvector(Complex[][] form)
    {
        var inverse = HermitianInverse.Of(form);
        var vector = inverse[0].Select(Complex.Conjugate).ToArray();
        for (var i = 0; i < InverseIterations; i++)
        {
            var norm = ComplexSpans.Norm(vector);
            Complex Weighted(Complex entry, int c) =>
                form[c][c].Real * (i < InverseIterations / 2 ? entry / norm : ComplexMath.Unit(entry));
            Complex[] weighted = [.. vector.Select(Weighted)];
            vector = Array.ConvertAll(inverse, row => ComplexSpans.Dot(row, weighted));
        }

        return Array.ConvertAll(vector, ComplexMath.Unit);
    }

    /// <summary>
    /// Gauss-Newton in the angles. With B = conj(t) M t entry by entry, it solves Re(B) a = -Im(B 1).
    /// </summary>
    private static Complex[] NewtonStep(Complex[][] form, Complex[] turns)
    {
        var curvature = new Complex[form.Length][];
        var slopes = new Complex[form.Length];
        for (var c = 0; c < form.Length; c++)
        {
            var row = ComplexSpans.Multiply(form[c], turns);
            var back = Complex.Conjugate(turns[c]);
            curvature[c] = Array.ConvertAll(row, entry => (Complex)(back * entry).Real);
            slopes[c] = -(back * ComplexSpans.Dot(form[c], turns)).Imaginary;
        }

        var inverse = HermitianInverse.Of(curvature);
        return [.. turns.Select((turn, c) => turn * ComplexMath.Phasor(ComplexSpans.Dot(inverse[c], slopes).Real))];
    }

    private static double Cost(Complex[][] form, Complex[] turns) =>
        ComplexSpans.Inner(turns, Array.ConvertAll(form, row => ComplexSpans.Dot(row, turns))).Real;
}
