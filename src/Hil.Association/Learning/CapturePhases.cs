using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Learning;

/// <summary>
/// Estimates the unknown phase of each IQ capture by maximum likelihood. All streams of a capture share one phase, and
/// only the right phases make every stream's readings likely under the field's Gaussian prior. The constants were
/// chosen by judgement.
/// </summary>
internal static class CapturePhases
{
    private const int InverseIterations = 12;
    private const int NewtonSteps = 6;

    /// <summary>A step that leaves more than this share of the cost is the last.</summary>
    private const double StalledShare = 0.999;

    /// <summary>The unit factors t that minimise the sum over streams of (t y)^H P (t y), which is t^H M t.</summary>
    /// <param name="precision">P: the inverse of the readings' prior covariance.</param>
    /// <param name="overlaps">Entry [c][d] is the sum over streams of conj(y[c]) y[d].</param>
    public static Complex[] Align(Complex[][] precision, Complex[][] overlaps)
    {
        Complex[][] form = [.. precision.Zip(overlaps, (row, overlap) => ComplexSpans.Multiply(row, overlap))];
        var phasors = SmallestEigenvector(form);
        var cost = Cost(form, phasors);
        for (var step = 0; step < NewtonSteps; step++)
        {
            var trial = NewtonStep(form, phasors);
            var reached = Cost(form, trial);
            if (!(reached < cost))
            {
                break;
            }

            phasors = trial;
            if (reached > StalledShare * cost)
            {
                break;
            }

            cost = reached;
        }

        return phasors;
    }

    /// <summary>
    /// A start for the Newton steps: the eigenvector of M's smallest eigenvalue, by inverse iteration. In the later
    /// half of the iterations every entry is kept at unit size.
    /// </summary>
    private static Complex[] SmallestEigenvector(Complex[][] form)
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
    private static Complex[] NewtonStep(Complex[][] form, Complex[] phasors)
    {
        var curvature = new Complex[form.Length][];
        var slopes = new Complex[form.Length];
        for (var c = 0; c < form.Length; c++)
        {
            var row = ComplexSpans.Multiply(form[c], phasors);
            var conjugate = Complex.Conjugate(phasors[c]);
            curvature[c] = Array.ConvertAll(row, entry => (Complex)(conjugate * entry).Real);
            slopes[c] = -(conjugate * ComplexSpans.Dot(form[c], phasors)).Imaginary;
        }

        var inverse = HermitianInverse.Of(curvature);
        return
        [
            .. phasors.Select((phasor, c) => phasor * ComplexMath.Phasor(ComplexSpans.Dot(inverse[c], slopes).Real)),
        ];
    }

    /// <summary>t^H M t.</summary>
    private static double Cost(Complex[][] form, Complex[] phasors) =>
        ComplexSpans.Inner(phasors, Array.ConvertAll(form, row => ComplexSpans.Dot(row, phasors))).Real;
}
