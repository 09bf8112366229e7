using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using MathNet.Numerics.LinearAlgebra;

namespace Hil.Calibration.Results;

/// <summary>
/// A quantity known at the measured directions and kriged between them. It is as smooth as leaving each direction
/// out shows it to be, and fades to zero away from them.
/// </summary>
internal sealed class DirectionField
{
    private const int MaxKriged = 400;
    private const double SameDirection = 1e-4;
    private static readonly double[] Widths = [0.15, 0.3, 0.6, 1.2];
    private static readonly double[] Roughnesses = [1e-4, 1e-2, 0.3];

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
        foreach (
            var (width, roughness) in _nodes.Length < 3
                ? []
                : Widths.SelectMany(width => Roughnesses.Select(roughness => (width, roughness)))
        )
        {
            var inverse = CreateMatrix
                .Dense(_nodes.Length, _nodes.Length, (i, j) =>
                    Kernel(_nodes[i], _nodes[j].U, _nodes[j].V, width) + (i == j ? roughness : 0)
                )
                .Inverse();
            var weights = (
                inverse.ToComplex() * CreateVector.DenseOfEnumerable(_nodes.Select(node => node.Value))
            ).ToArray();
            var error = weights.Select((weight, i) => (weight / inverse[i, i]).Power()).Average();
            if (error < 0.8 * ErrorBetween)
            {
                _weights = weights;
                _width = width;
                ErrorBetween = error;
            }
        }
    }

    /// <summary>The mean squared error to expect at a direction that was not measured.</summary>
    public double ErrorBetween { get; }

    public Complex At(Direction direction) => _known.Length == 0 ? 0 : Interpolate(direction);

    private Complex Interpolate(Direction direction)
    {
        var u = direction.U;
        var v = direction.V;
        var measured = Array.FindIndex(_known, point => double.Hypot(point.U - u, point.V - v) < SameDirection);
        return measured >= 0
            ? _known[measured].Value
            : _weights
                .Select((weight, i) => weight * Kernel(_nodes[i], u, v, _width))
                .Aggregate(Complex.Zero, Complex.Add);
    }

    private static double Kernel((double U, double V, Complex) node, double u, double v, double width) =>
        Math.Exp(-0.5 * Math.Pow(double.Hypot(node.U - u, node.V - v) / width, 2));
}
