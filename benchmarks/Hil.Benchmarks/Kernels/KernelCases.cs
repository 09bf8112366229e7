using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.LinearAlgebra;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using NumFlat;

namespace Hil.Benchmarks.Kernels;

/// <summary>
/// The kernels' tasks at the sizes that the product uses. The libraries get their own layouts and reused buffers.
/// </summary>
internal static class KernelCases
{
    private static readonly ParallelOptions OneThread = new() { MaxDegreeOfParallelism = 1 };

    public static IEnumerable<KernelCase> All()
    {
        // A fit has some hundreds of unknowns for 8 x 8 elements, and over a thousand for 16 x 16.
        yield return Product(rows: 256, unknowns: 200);
        yield return Product(rows: 256, unknowns: 1000);
        yield return InverseFactor(200);
        yield return InverseFactor(800);

        // A detector has a row for each serving AP or stream, and a field estimate one for each capture.
        yield return SmallSolve(4);
        yield return SmallSolve(12);
        yield return Inverse(90);
        yield return Inverse(300);
        yield return Convolution(side: 8);
        yield return Convolution(side: 16);
    }

    /// <summary>J^T J, as in the normal equations, but all of it.</summary>
    private static KernelCase Product(int rows, int unknowns)
    {
        var jacobian = CreateMatrix.Random<double>(unknowns, rows, seed: 1);
        var ours = new MatrixView(jacobian.ToColumnMajorArray(), rows, unknowns, unknowns);
        var flat = new Mat<double>(unknowns, rows, unknowns, jacobian.ToColumnMajorArray());
        var oursResult = MatrixView.Create(unknowns, unknowns);
        var mathNetResult = CreateMatrix.Dense<double>(unknowns, unknowns);
        var flatResult = new Mat<double>(unknowns, unknowns);
        return new KernelCase(
            "matrix product",
            $"{unknowns} x {rows} x {unknowns}",
            () =>
            {
                oursResult.Clear();
                MatrixProduct.Add(oursResult, 1, ours.Transposed, ours, OneThread);
                return oursResult[5, 2];
            },
            () =>
            {
                jacobian.TransposeAndMultiply(jacobian, mathNetResult);
                return mathNetResult[5, 2];
            },
            () =>
            {
                Mat.Mul(flat, flat, flatResult, false, true);
                return flatResult[5, 2];
            }
        );
    }

    /// <summary>
    /// A fit needs the inverse of the factor. Neither library has that, so vectorised substitution follows theirs.
    /// </summary>
    private static KernelCase InverseFactor(int size)
    {
        var root = CreateMatrix.Random<double>(size, 2 * size, seed: 1);
        var matrix = root.TransposeAndMultiply(root);
        var entries = matrix.ToColumnMajorArray();
        var ours = MatrixView.Create(size, size);
        var flat = new Mat<double>(size, size, size, entries);
        var flatFactor = new Mat<double>(size, size);
        var inverse = new double[size * size];
        return new KernelCase(
            "real Cholesky, inverted",
            $"{size}",
            () =>
            {
                entries.CopyTo(ours.Data, 0);
                InverseCholesky.Overwrite(ours, 0, OneThread);
                return ours[size - 1, 2];
            },
            () => InvertLower(matrix.Cholesky().Factor.AsColumnMajorArray(), inverse, size),
            () =>
            {
                CholeskyDecompositionDouble.Decompose(flat, flatFactor);
                return InvertLower(flatFactor.Memory.Span, inverse, size);
            }
        );
    }

    /// <summary>Both are stored by column. Gives the third entry of the inverse's last row.</summary>
    private static double InvertLower(ReadOnlySpan<double> lower, Span<double> inverse, int size)
    {
        inverse.Clear();
        for (var j = 0; j < size; j++)
        {
            var column = inverse.Slice(j * size, size);
            column[j] = 1;
            for (var k = j; k < size; k++)
            {
                var factorColumn = lower.Slice(k * size, size);
                column[k] /= factorColumn[k];
                TensorPrimitives.MultiplyAdd(factorColumn[(k + 1)..], -column[k], column[(k + 1)..], column[(k + 1)..]);
            }
        }

        return inverse[(3 * size) - 1];
    }

    private static KernelCase SmallSolve(int size)
    {
        var matrix = Hermitian(size);
        var right = CreateVector.Random<Complex>(size, seed: 2);
        var entries = matrix.ToRowMajorArray();
        var rightEntries = right.ToArray();
        var factor = new Complex[entries.Length];
        var solution = new Complex[size];
        var floors = new double[size];
        var flat = new Mat<Complex>(size, size, size, matrix.ToColumnMajorArray());
        var flatRight = new Vec<Complex>(right.ToArray());
        var flatSolution = new Vec<Complex>(size);
        return new KernelCase(
            "complex Cholesky and solve",
            $"{size}",
            () =>
            {
                entries.CopyTo(factor, 0);
                rightEntries.CopyTo(solution, 0);
                Core.LinearAlgebra.Cholesky.Factor(factor, floors);
                Core.LinearAlgebra.Cholesky.Forward(factor, solution);
                Core.LinearAlgebra.Cholesky.Backward(factor, solution);
                return solution[0];
            },
            () => matrix.Cholesky().Solve(right)[0],
            () =>
            {
                flat.Cholesky().Solve(flatRight, flatSolution);
                return flatSolution[0];
            }
        );
    }

    private static KernelCase Inverse(int size)
    {
        var matrix = Hermitian(size);
        var rows = matrix.ToRowArrays();
        var identity = CreateMatrix.DenseIdentity<Complex>(size);
        var flat = new Mat<Complex>(size, size, size, matrix.ToColumnMajorArray());
        return new KernelCase(
            "Hermitian inverse",
            $"{size}",
            () => HermitianInverse.Of(rows)[5][2],
            () => matrix.Cholesky().Solve(identity)[5, 2],
            () => flat.Inverse()[5, 2]
        );
    }

    /// <summary>
    /// A surface's grid, padded to twice its side, forwards and back. The libraries skip the same empty rows.
    /// </summary>
    private static KernelCase Convolution(int side)
    {
        var grid = CreateVector.Random<Complex>(side * side, seed: 1).ToArray();
        var fourier = new GridFourier(2 * side, 2 * side);
        var spectrum = new Complex[fourier.Size];
        var result = new Complex[grid.Length];
        var flat = new FftFlat.FastFourierTransform(2 * side);
        Complex[][] rows = [.. Enumerable.Range(0, side).Select(_ => new Complex[2 * side])];
        return new KernelCase(
            "2-D FFT and its inverse",
            $"{2 * side} x {2 * side}",
            () =>
            {
                fourier.Forward(grid, side, spectrum);
                fourier.Inverse(spectrum, result, side);
                return result[^1] / fourier.Size;
            },
            () =>
                ByLines(
                    grid,
                    rows,
                    spectrum[..(2 * side)],
                    line => Fourier.Forward(line),
                    line => Fourier.Inverse(line)
                ),
            () => ByLines(grid, rows, spectrum[..(2 * side)], line => flat.Forward(line), line => flat.Inverse(line))
        );
    }

    private static Complex ByLines(
        Complex[] grid,
        Complex[][] rows,
        Complex[] column,
        Action<Complex[]> forward,
        Action<Complex[]> inverse
    )
    {
        var side = rows.Length;
        for (var y = 0; y < side; y++)
        {
            Array.Clear(rows[y]);
            Array.Copy(grid, y * side, rows[y], 0, side);
            forward(rows[y]);
        }

        for (var x = 0; x < column.Length; x++)
        {
            Array.Clear(column);
            for (var y = 0; y < side; y++)
            {
                column[y] = rows[y][x];
            }

            forward(column);
            inverse(column);
            for (var y = 0; y < side; y++)
            {
                rows[y][x] = column[y];
            }
        }

        Array.ForEach(rows, inverse);
        return rows[^1][side - 1];
    }

    private static Matrix<Complex> Hermitian(int size)
    {
        var root = CreateMatrix.Random<Complex>(size, 2 * size, seed: 1);
        var product = root.ConjugateTransposeAndMultiply(root);
        return (product + product.ConjugateTranspose()) / 2;
    }
}
