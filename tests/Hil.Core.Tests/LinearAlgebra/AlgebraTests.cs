using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;
using MathNet.Numerics.LinearAlgebra;

namespace Hil.Core.Tests.LinearAlgebra;

public class AlgebraTests
{
    private readonly Random _random = SeededRandom.Create(1, "algebra");

    [Fact]
    public void Products_of_any_shape_match_MathNet_and_skip_only_true_zeros()
    {
        for (var trial = 0; trial < 12; trial++)
        {
            var (rows, depth, columns) = (_random.Next(1, 110), _random.Next(1, 270), _random.Next(1, 60));
            var (a, b, c) = (Random(depth, rows).LowerTriangle(), Random(depth, columns), Random(rows, columns));
            var result = View(c);

            MatrixProduct.Add(result, -2, View(a).Transposed, View(b), new ParallelOptions());

            Assert.InRange((Dense(result) - (c - (2 * a.Transpose() * b))).InfinityNorm(), 0, 1e-9);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(25)]
    [InlineData(211)]
    public void The_inverse_factor_is_triangular_and_gives_the_inverse(int size)
    {
        var root = Random(size + 5, size);
        var matrix = root.TransposeThisAndMultiply(root);
        var factor = View(matrix.LowerTriangle() + Random(size, size).StrictlyUpperTriangle());

        InverseCholesky.Overwrite(factor, 1e-12, new ParallelOptions());

        var w = Dense(factor);
        Assert.Equal(0, w.StrictlyUpperTriangle().InfinityNorm());
        Assert.InRange(
            ((w.Transpose() * w * matrix) - CreateMatrix.DenseIdentity<double>(size)).InfinityNorm(),
            0,
            1e-8
        );
    }

    private static MatrixView View(Matrix<double> matrix) =>
        new(matrix.ToRowMajorArray(), matrix.RowCount, matrix.ColumnCount, matrix.ColumnCount);

    private static Matrix<double> Dense(MatrixView view) =>
        CreateMatrix.Dense(view.Rows, view.Columns, (i, j) => view[i, j]);

    private Matrix<double> Random(int rows, int columns) =>
        CreateMatrix.Dense(rows, columns, (_, _) => _random.NextGaussian());
}
