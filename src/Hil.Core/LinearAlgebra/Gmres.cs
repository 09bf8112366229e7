using System.Numerics;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// Solves x = b + M x by GMRES (Saad and Schultz, 1986), without restarts. Unlike the series b + M b + M^2 b + ..., it
/// also converges when coupling is strong.
/// </summary>
internal static class Gmres
{
    /// <param name="multiply">Returns M times its argument, in a new array.</param>
    /// <param name="tolerance">The residual allowed, as a share of b.</param>
    /// <returns>False when the steps ran out first; <paramref name="x"/> is then the best so far.</returns>
    public static bool TrySolve(
        Func<Complex[], Complex[]> multiply,
        Complex[] b,
        double tolerance,
        int maxSteps,
        out Complex[] x
    )
    {
        x = new Complex[b.Length];
        var norm = ComplexSpans.Norm(b);
        List<Complex[]> basis = [],
            triangle = [];
        List<(Complex Cosine, double Sine)> rotations = [];
        List<Complex> target = [norm];
        var next = b;
        var length = norm;
        while (target[^1].Magnitude > tolerance * norm && basis.Count < maxSteps)
        {
            var k = basis.Count;
            basis.Add(new Complex[b.Length]);
            ComplexSpans.AddScaled(basis[k], 1 / length, next);

            // The Krylov space of I - M is that of M, and its Hessenberg matrix is I minus M's.
            next = multiply(basis[k]);
            var column = new Complex[k + 1];
            for (var i = 0; i <= k; i++)
            {
                column[i] = -ComplexSpans.Inner(basis[i], next);
                ComplexSpans.AddScaled(next, column[i], basis[i]);
            }

            column[k] += 1;
            length = ComplexSpans.Norm(next);
            // Givens rotations keep the Hessenberg matrix triangular, and the last entry of the target is the residual.
            for (var i = 0; i < k; i++)
            {
                var (c, s) = rotations[i];
                var upper = column[i];
                var lower = column[i + 1];
                column[i] = (Complex.Conjugate(c) * upper) + (s * lower);
                column[i + 1] = (c * lower) - (s * upper);
            }

            var pivot = double.Hypot(column[k].Magnitude, length);
            var cosine = column[k] / pivot;
            var sine = -length / pivot;
            rotations.Add((cosine, sine));
            column[k] = pivot;
            triangle.Add(column);
            target.Add(-sine * target[k]);
            target[k] *= Complex.Conjugate(cosine);
        }

        // Back substitution gives each basis vector's weight in x.
        for (var k = basis.Count - 1; k >= 0; k--)
        {
            var weight = target[k] / triangle[k][k].Real;
            ComplexSpans.AddScaled(x, weight, basis[k]);
            for (var i = 0; i < k; i++)
            {
                target[i] -= weight * triangle[k][i];
            }
        }

        return target[^1].Magnitude <= tolerance * norm;
    }
}
