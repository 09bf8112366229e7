using System.Numerics.Tensors;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;

namespace Hil.Calibration.Optimising;

/// <summary>A fitted model, with a Gaussian approximation of its uncertainty.</summary>
/// <param name="Factor">The lower triangular W whose W^T W is the parameters' covariance.</param>
/// <param name="Cost">Twice the negative log-probability of the readings and the parameters, up to a constant.</param>
internal sealed record PortFit(PortModel Model, ParameterPrior Prior, MatrixView Factor, double Cost)
{
    /// <summary>
    /// Laplace's approximation of twice the negative log-evidence. The lower it is, the better the prior suits the
    /// readings.
    /// </summary>
    public double EvidenceCost =>
        Cost - Prior.LogDeterminant - (2 * Enumerable.Range(0, Factor.Rows).Sum(i => Math.Log(Factor[i, i])));

    /// <summary>W^T times a vector.</summary>
    public static double[] MultiplyTransposed(MatrixView factor, Func<int, double> vector)
    {
        var product = new double[factor.Rows];
        for (var row = 0; row < factor.Rows; row++)
        {
            var head = product.AsSpan(0, row + 1);
            TensorPrimitives.MultiplyAdd(factor.Row(row)[..(row + 1)], vector(row), head, head);
        }

        return product;
    }

    /// <summary>A random model from the posterior.</summary>
    public PortModel SampleModel(Random random) =>
        Model.Moved(MultiplyTransposed(Factor, _ => random.NextGaussian()), 1);
}
