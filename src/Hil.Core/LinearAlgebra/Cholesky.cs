using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// The Cholesky factorisation A = L L^H of a small Hermitian matrix, stored by row, in place. A general library spends
/// longer allocating such a matrix than factoring it; see the <c>kernels</c> benchmark.
/// </summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle by L, with the reciprocals on its diagonal.</summary>
    /// <param name="floors">A known lower bound of each pivot, which rounding could otherwise take below zero.</param>
    public static void Factor(Span<Complex> matrix, ReadOnlySpan<double> floors)
    {
        var size = floors.Length;
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            var pivot = row[i].Real;
            for (var j = 0; j < i; j++)
            {
                var above = matrix.Slice(j * size, j + 1);
                var sum = row[j];
                for (var p = 0; p < j; p++)
                {
                    sum -= row[p].TimesConjugate(above[p]);
                }

                row[j] = sum * above[j].Real;
                pivot -= row[j].Power();
            }

            row[i] = 1 / Math.Sqrt(pivot > floors[i] ? pivot : floors[i]);
        }
    }

    /// <summary>x becomes L^-1 x.</summary>
    /// <param name="zeros">How many leading entries are known to be 0.</param>
    public static void Forward(ReadOnlySpan<Complex> factor, Span<Complex> x, int zeros = 0)
    {
        for (var i = zeros; i < x.Length; i++)
        {
            var row = factor.Slice(i * x.Length, i + 1);
            var sum = x[i];
            for (var j = zeros; j < i; j++)
            {
                sum -= row[j] * x[j];
            }

            x[i] = sum * row[i].Real;
        }
    }

    /// <summary>x becomes L^-H x.</summary>
    public static void Backward(ReadOnlySpan<Complex> factor, Span<Complex> x)
    {
        for (var i = x.Length - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * x.Length, i + 1);
            x[i] *= row[i].Real;
            var value = x[i];
            for (var j = 0; j < i; j++)
            {
                x[j] -= value.TimesConjugate(row[j]);
            }
        }
    }
}
