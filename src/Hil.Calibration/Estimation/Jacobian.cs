using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hil.Calibration.Models;
using Hil.Calibration.Models.Couplings;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Estimation;

/// <summary>
/// The Jacobian J of a model's predictions, computed a few hundred rows at a time so that memory does not grow with the
/// number of readings. A row holds the conjugate complex derivatives, which are also the gradient of the reading's real
/// part, or of its magnitude.
/// </summary>
internal sealed class Jacobian(SurfaceModel model, double tolerance, WorkCounter work, bool farField = false)
{
    private const int ChunkRows = 256;

    // The multiply-adds that take as long as computing and storing one derivative. Chosen by judgement.
    private const int WorkPerDerivative = 200;
    private readonly ModelEvaluator _evaluator = new(model, tolerance, work, farField);

    /// <summary>The number of real unknowns.</summary>
    public int Size => 2 * model.Layout.Count;

    /// <summary>The work of making one row and multiplying by it, apart from any coupled solves.</summary>
    public static double RowWork(ModelLayout layout) =>
        (2.0 * layout.Count * (layout.Count + WorkPerDerivative)) + (layout.CouplingBasis?.DerivativeWork ?? 0);

    /// <summary>
    /// Fills the lower triangle of J^T W J, and returns J^T W r, for the diagonal weights W and residuals r.
    /// </summary>
    public double[] FillNormalEquations(MatrixView gram, double[] weights, Residuals residuals)
    {
        var gradient = new Complex[model.Layout.Count];
        gram.Clear();
        ForEachChunk(
            model.Data.Samples,
            residuals,
            i => Math.Sqrt(weights[i]),
            (start, rows) =>
            {
                MatrixProduct.Add(gram, 1, rows.Transposed, rows, work.Parallel, lowerOnly: true);
                for (var i = 0; i < rows.Rows; i++)
                {
                    var weightedError = Math.Sqrt(weights[start + i]) * residuals.Errors[start + i];
                    ComplexSpans.AddScaled(gradient, weightedError, MemoryMarshal.Cast<double, Complex>(rows.Row(i)));
                }
            }
        );
        if (model.Data.HasPhase)
        {
            AddImaginaryRows(gram);
        }

        return MemoryMarshal.Cast<Complex, double>(gradient).ToArray();
    }

    /// <summary>
    /// The complex variance of each sample's prediction: |F j|^2 for its row j and the posterior's factor F.
    /// </summary>
    /// <param name="residuals">
    /// The residuals, whose solved waves are reused. Null unless the samples are the readings.
    /// </param>
    public double[] PredictionVariances(
        IReadOnlyList<FitSample> samples,
        MatrixView factor,
        Residuals? residuals = null
    )
    {
        var variances = new double[samples.Count];
        var buffer = ArrayPool<double>.Shared.Rent(ChunkRows * Size);
        ForEachChunk(
            samples,
            residuals,
            _ => 1,
            (start, rows) =>
            {
                var product = rows with { Data = buffer };
                product.Clear();
                MatrixProduct.Add(product, 1, rows, factor.Transposed, work.Parallel);
                for (var i = 0; i < rows.Rows; i++)
                {
                    variances[start + i] = TensorPrimitives.SumOfSquares<double>(product.Row(i));
                }
            }
        );
        ArrayPool<double>.Shared.Return(buffer);
        return variances;
    }

    /// <summary>
    /// F j for each sample's row j and the posterior's factor F: a row for its real part and, where readings have
    /// phase, then one for its imaginary part.
    /// </summary>
    public MatrixView Whitened(IReadOnlyList<FitSample> samples, MatrixView factor)
    {
        var parts = model.Data.RealsPerReading;
        var all = MatrixView.Create(parts * samples.Count, Size);
        ForEachChunk(
            samples,
            null,
            _ => 1,
            (start, rows) =>
            {
                for (var i = 0; i < rows.Rows; i++)
                {
                    var row = MemoryMarshal.Cast<double, Complex>(rows.Row(i));
                    for (var part = 0; part < parts; part++)
                    {
                        var target = MemoryMarshal.Cast<double, Complex>(all.Row((parts * (start + i)) + part));
                        ComplexSpans.AddScaled(target, part == 0 ? 1 : Complex.ImaginaryOne, row);
                    }
                }
            }
        );
        var product = MatrixView.Create(all.Rows, Size);
        MatrixProduct.Add(product, 1, all, factor.Transposed, work.Parallel);
        return product;
    }

    // The model is holomorphic, so the imaginary part's row is the real part's turned a quarter, and needs no product
    // of its own.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddImaginaryRows(MatrixView gram)
    {
        for (var a = 0; a < gram.Rows; a += 2)
        {
            var upper = gram.Row(a);
            var lower = gram.Row(a + 1);
            upper[a + 1] = lower[a];
            for (var b = 0; b <= a; b += 2)
            {
                var diagonal = upper[b] + lower[b + 1];
                var offDiagonal = lower[b] - upper[b + 1];
                upper[b] = diagonal;
                upper[b + 1] = -offDiagonal;
                lower[b] = offDiagonal;
                lower[b + 1] = diagonal;
            }
        }
    }

    private void ForEachChunk(
        IReadOnlyList<FitSample> samples,
        Residuals? residuals,
        Func<int, double> scale,
        Action<int, MatrixView> use
    )
    {
        var buffer = ArrayPool<double>.Shared.Rent(ChunkRows * Size);
        for (var start = 0; start < samples.Count; start += ChunkRows)
        {
            var first = start;
            var rows = new MatrixView(buffer, Math.Min(ChunkRows, samples.Count - start), Size, Size);
            Parallel.For(0, rows.Rows, work.Parallel, i =>
            {
                var row = MemoryMarshal.Cast<double, Complex>(rows.Row(i));
                FillRow(samples[first + i], residuals?.Solved(first + i), scale(first + i), row);
            });
            use(start, rows);
            work.Add(rows.Rows * RowWork(model.Layout));
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    private void FillRow(FitSample sample, NetworkWaves? solved, double scale, Span<Complex> row)
    {
        var reading = _evaluator.Differentiate(sample, row, solved);
        var factor = Complex.FromPolarCoordinates(scale, model.Data.HasPhase ? 0 : reading.Phase);
        ComplexSpans.ConjugateAndScale(row, factor);
    }
}
