using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;

namespace Hil.Calibration.Results;

/// <summary>
/// A complex quantity that is known at the measured directions and interpolated between them by kriging, with a
/// Gaussian kernel in the direction cosines. The kernel's width and nugget are chosen by leave-one-out
/// cross-validation, and the value fades to zero away from the measured directions.
/// </summary>
internal sealed class DirectionField
{
    // All constants here were chosen by judgement.
    private const int MaxKriged = 400;
    private const int FewestKriged = 3;

    // A kernel replaces the best so far when it leaves less than this share of its error.
    private const double ClearlyBetterShare = 0.8;
    private const double SameDirection = 1e-4;
    private static readonly double[] Widths = [0.15, 0.3, 0.6, 1.2];
    private static readonly double[] Nuggets = [1e-4, 1e-2, 0.3];

    private readonly (double U, double V, Complex Value)[] _known;
    private readonly (double U, double V, Complex Value)[] _nodes;
    private readonly Complex[] _weights = [];
    private readonly double _width;

    public DirectionField(IEnumerable<(Direction Direction, Complex Value)> known)
    {
        _known =
        [
            .. known
                .Where(point => point.Value != 0)
                .Select(point => (point.Direction.U, point.Direction.V, point.Value)),
        ];
        _nodes = [.. _known.Where((_, i) => i % (1 + (_known.Length / MaxKriged)) == 0)];
        ErrorBetween = _nodes.Select(node => node.Value.Power()).DefaultIfEmpty().Average();
        if (_nodes.Length < FewestKriged)
        {
            return;
        }

        foreach (var width in Widths)
        {
            foreach (var nugget in Nuggets)
            {
                var (weights, error) = Krige(width, nugget);
                if (error < ClearlyBetterShare * ErrorBetween)
                {
                    _weights = weights;
                    _width = width;
                    ErrorBetween = error;
                }
            }
        }
    }

    /// <summary>The mean squared error to expect at a direction that was not measured.</summary>
    public double ErrorBetween { get; }

    public Complex At(Direction direction) => _known.Length == 0 ? 0 : Interpolate(direction);

    // With the kernel matrix C, the weights are w = C^-1 y, and node i's leave-one-out error is w_i / (C^-1)_ii.
    private (Complex[] Weights, double Error) Krige(double width, double nugget)
    {
        double Covariance(int i, int j) => Kernel(_nodes[i], _nodes[j].U, _nodes[j].V, width) + (i == j ? nugget : 0);
        var inverse = CreateMatrix.Dense(_nodes.Length, _nodes.Length, Covariance).Inverse();
        var values = CreateVector.DenseOfEnumerable(_nodes.Select(node => node.Value));
        var weights = (inverse.ToComplex() * values).ToArray();
        var error = weights.Select((weight, i) => (weight / inverse[i, i]).Power()).Average();
        return (weights, error);
    }

    private Complex Interpolate(Direction direction)
    {
        var u = direction.U;
        var v = direction.V;
        var measured = Array.FindIndex(_known, point => double.Hypot(point.U - u, point.V - v) < SameDirection);
        if (measured >= 0)
        {
            return _known[measured].Value;
        }

        var terms = _weights.Select((weight, i) => weight * Kernel(_nodes[i], u, v, _width));
        return terms.Aggregate(Complex.Zero, Complex.Add);
    }

    private static double Kernel((double U, double V, Complex) node, double u, double v, double width) =>
        Math.Exp(-0.5 * Math.Pow(double.Hypot(node.U - u, node.V - v) / width, 2));
}
