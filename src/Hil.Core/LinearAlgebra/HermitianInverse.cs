using System.Numerics;

namespace Hil.Core.LinearAlgebra;

/// <summary>
/// The inverse of a Hermitian positive definite matrix of some hundreds of rows, through its Cholesky factor, with
/// vector instructions throughout.
/// </summary>
internal static class HermitianInverse
{
    /// <summary>
    /// Keeps a pivot above zero where rounding would take it below, as a share of its diagonal entry.
    /// </summary>
    private const double LeastPivot = 1e-13;

    /// <summary>Keeps the reciprocal finite where a whole row is zero.</summary>
    private const double PivotOfZeroRow = 1e-200;

    /// <param name="matrix">By row. Only the lower triangle is read.</param>
    public static Complex[][] Of(Complex[][] matrix)
    {
        // With A = L L^H and the rows r of L^-1, the inverse is the sum of r^H r.
        var size = matrix.Length;
        Complex[][] inverse = [.. matrix.Select(_ => new Complex[size])];
        foreach (var row in InvertLower(Factor(matrix)))
        {
            for (var i = 0; i < row.Length; i++)
            {
                ComplexSpans.AddScaled(inverse[i], Complex.Conjugate(row[i]), row.AsSpan(0, i + 1));
            }
        }

        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < i; j++)
            {
                inverse[j][i] = Complex.Conjugate(inverse[i][j]);
            }
        }

        return inverse;
    }

    private static Complex[][] Factor(Complex[][] matrix)
    {
        var lower = new Complex[matrix.Length][];
        for (var i = 0; i < lower.Length; i++)
        {
            var row = new Complex[i + 1];
            lower[i] = row;
            for (var j = 0; j < i; j++)
            {
                row[j] = (matrix[i][j] - ComplexSpans.Inner(lower[j].AsSpan(0, j), row)) / lower[j][j].Real;
            }

            var diagonal = matrix[i][i].Real;
            var pivot = diagonal - ComplexSpans.Inner(row, row).Real;
            row[i] = Math.Sqrt(Math.Max(pivot, (LeastPivot * diagonal) + PivotOfZeroRow));
        }

        return lower;
    }

    private static Complex[][] InvertLower(Complex[][] lower)
    {
        var inverse = new Complex[lower.Length][];
        for (var i = 0; i < lower.Length; i++)
        {
            var reciprocal = 1 / lower[i][i].Real;
            inverse[i] = new Complex[i + 1];
            inverse[i][i] = reciprocal;
            for (var j = 0; j < i; j++)
            {
                ComplexSpans.AddScaled(inverse[i], -lower[i][j] * reciprocal, inverse[j]);
            }
        }

        return inverse;
    }
}
