using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Calibration.Optimising;

/// <summary>Finds the most probable model for one port's readings, by Gauss-Newton steps.</summary>
internal sealed class PortFitter(
    IReadOnlyList<WeightedReading> readings,
    bool hasPhase,
    double noisePower,
    ParallelOptions parallel
)
{
    private const int MostSteps = 20;
    private const int MostHalvings = 12;
    private const int ReadingsPerBlock = 256;

    // A step that gains less than this for each parameter is far inside the parameters' uncertainty.
    private const double SmallGainPerParameter = 0.01;

    // A share of the prior's smallest diagonal entry. Only rounding can leave a pivot below it.
    private const double SmallestPivotShare = 1e-3;

    private MatrixView? _jacobian;

    public PortFit Fit(PortModel start, ParameterPrior prior)
    {
        var model = start;
        var cost = Cost(model, prior);
        var factor = MatrixView.Create(prior.Size, prior.Size);
        for (var steps = 1; ; steps++)
        {
            prior.CopyPrecisionTo(factor);
            var smallestPivot = Enumerable.Range(0, prior.Size).Min(i => factor[i, i]) * SmallestPivotShare;
            var gradient = prior.TimesPrecision(model);
            AddReadings(model, factor, gradient);
            InverseCholesky.Overwrite(factor, smallestPivot, parallel);
            var step = PortFit.MultiplyTransposed(factor, row =>
                -TensorPrimitives.Dot<double>(factor.Row(row), gradient)
            );

            var costBefore = cost;
            for (var halvings = 0; halvings < MostHalvings; halvings++)
            {
                var trial = model.Moved(step, Math.ScaleB(1, -halvings));
                var trialCost = Cost(trial, prior);
                if (trialCost < cost)
                {
                    model = trial;
                    cost = trialCost;
                    break;
                }
            }

            if (steps == MostSteps || costBefore - cost < SmallGainPerParameter * prior.Size)
            {
                return new PortFit(model, prior, factor, cost);
            }
        }
    }

    // Noise raises a mean magnitude to about sqrt(|y|^2 + noise / 2), which also rounds off its corner at zero.
    private Complex Expected(Complex prediction) =>
        hasPhase ? prediction : Math.Sqrt(prediction.Power() + (noisePower / 2));

    private double Cost(PortModel model, ParameterPrior prior) =>
        prior.Cost(model)
        + readings.Sum(reading =>
            ((Expected(model.Predict(reading.Pattern)) - reading.Value) * reading.Weight).Power()
        );

    // Adds J^T J to the precision and J^T r to the gradient.
    private void AddReadings(PortModel model, MatrixView precision, double[] gradient)
    {
        var derivatives = new Complex[model.Parameters.Length];
        var rowsPerReading = hasPhase ? 2 : 1;
        _jacobian ??= MatrixView.Create(rowsPerReading * Math.Min(ReadingsPerBlock, readings.Count), gradient.Length);
        var jacobian = _jacobian.Value;
        foreach (var block in readings.Chunk(ReadingsPerBlock))
        {
            parallel.CancellationToken.ThrowIfCancellationRequested();
            foreach (var (index, reading) in block.Index())
            {
                var prediction = model.Predict(reading.Pattern);
                var expected = Expected(prediction);
                var residual = (expected - reading.Value) * reading.Weight;
                model.Differentiate(reading.Pattern, derivatives);
                var along = hasPhase ? Complex.One : prediction / expected.Real;
                SetRow(
                    jacobian.Row(rowsPerReading * index),
                    derivatives,
                    along * reading.Weight,
                    residual.Real,
                    gradient
                );
                if (hasPhase)
                {
                    var alongImaginary = new Complex(0, reading.Weight);
                    SetRow(jacobian.Row((2 * index) + 1), derivatives, alongImaginary, residual.Imaginary, gradient);
                }
            }

            var rows = jacobian.Block(0, 0, rowsPerReading * block.Length, gradient.Length);
            MatrixProduct.Add(precision, 1, rows.Transposed, rows, parallel, lowerOnly: true);
        }
    }

    // The derivatives of Re(y conj(along)) in the real and imaginary part of each parameter.
    private static void SetRow(
        Span<double> row,
        Complex[] derivatives,
        Complex along,
        double residual,
        double[] gradient
    )
    {
        var pairs = MemoryMarshal.Cast<double, Complex>(row);
        for (var index = 0; index < derivatives.Length; index++)
        {
            pairs[index] = along.TimesConjugate(derivatives[index]);
        }

        TensorPrimitives.MultiplyAdd<double>(row, residual, gradient, gradient);
    }
}
