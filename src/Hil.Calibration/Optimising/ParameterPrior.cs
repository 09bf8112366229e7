using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.LinearAlgebra;
using Hil.Core.Randomness;

namespace Hil.Calibration.Optimising;

/// <summary>
/// A Gaussian prior of zero mean on all of a <see cref="PortModel"/>'s parameters, as pairs of real numbers.
/// </summary>
internal sealed class ParameterPrior
{
    // The size of a_1, the first sine term of the curve in LevelSet. A resonant element's half circle has 0.5, and a
    // straight line 0. Later terms fall as 1 / k^2.
    private const double CurveBulge = 0.5;

    private readonly ElementPrior _elements;
    private readonly int _elementCount;
    private readonly double[] _powers;

    public ParameterPrior(ElementPrior elements, int elementCount, LevelSet levels, PortScale scale)
    {
        _elements = elements;
        _elementCount = elementCount;

        // A code puts u at plus or minus one half, so its readings vary by a quarter of the coefficients' power.
        var coefficientPower = 4 * scale.Varying / elementCount;
        var shapePowers = Enumerable
            .Range(1, levels.Shapes.Length)
            .Select(order => Math.Pow(CurveBulge / (order * order), 2));
        _powers = [scale.Typical, .. Enumerable.Repeat(coefficientPower, elementCount), .. shapePowers];
    }

    public int Size => 2 * _powers.Length;

    /// <summary>
    /// The logarithm of the precision's determinant, up to a constant that all of a port's priors share.
    /// </summary>
    public double LogDeterminant => _elements.LogDeterminant;

    /// <summary>Random parameters of the expected size, with a straight curve.</summary>
    public Complex[] RandomStart(Random random)
    {
        var parameters = new Complex[_powers.Length];
        for (var index = 0; index < PortModel.FirstElement + _elementCount; index++)
        {
            parameters[index] = random.NextComplexGaussian(_powers[index]);
        }

        return parameters;
    }

    /// <summary>The precision times the parameters.</summary>
    public double[] TimesPrecision(PortModel model)
    {
        var parameters = MemoryMarshal.Cast<Complex, double>(model.Parameters).ToArray();
        var product = (double[])parameters.Clone();
        if (_elements.Precision is { } precision)
        {
            var coefficients = MemoryMarshal.Cast<Complex, double>(model.Coefficients);
            for (var row = 0; row < precision.Rows; row++)
            {
                product[(2 * PortModel.FirstElement) + row] = TensorPrimitives.Dot(precision.Row(row), coefficients);
            }
        }

        return [.. product.Select((value, index) => value * InverseVariance(index))];
    }

    /// <summary>The parameters' part of twice the negative log-probability.</summary>
    public double Cost(PortModel model) =>
        TensorPrimitives.Dot(TimesPrecision(model), MemoryMarshal.Cast<Complex, double>(model.Parameters));

    public void CopyPrecisionTo(MatrixView matrix)
    {
        matrix.Clear();
        for (var index = 0; index < Size; index++)
        {
            matrix[index, index] = InverseVariance(index);
        }

        if (_elements.Precision is { } precision)
        {
            const int First = 2 * PortModel.FirstElement;
            var block = matrix.Block(First, First, precision.Rows, precision.Rows);
            for (var row = 0; row < precision.Rows; row++)
            {
                TensorPrimitives.Multiply(precision.Row(row), InverseVariance(First), block.Row(row));
            }
        }
    }

    private double InverseVariance(int index) => 2 / _powers[index / 2];
}
