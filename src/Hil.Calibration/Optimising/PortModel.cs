using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;

namespace Hil.Calibration.Optimising;

/// <summary>
/// A simple model of one port's reading: an offset plus the sum of c_n u(level_n) over the elements. Each element has a
/// complex coefficient c_n, and all share the level curve u, a straight line plus sine terms a_k (see
/// <see cref="LevelSet"/>).
/// </summary>
internal sealed class PortModel
{
    /// <summary>The offset comes first among the parameters, then each c_n, then each a_k.</summary>
    public const int FirstElement = 1;

    private readonly LevelSet _levels;

    public PortModel(LevelSet levels, Complex[] parameters)
    {
        _levels = levels;
        Parameters = parameters;
        ElementCount = parameters.Length - FirstElement - levels.Shapes.Length;
        Curve = Array.ConvertAll(levels.Line, value => (Complex)value);
        foreach (var (order, shape) in levels.Shapes.Index())
        {
            for (var level = 0; level < Curve.Length; level++)
            {
                Curve[level] += parameters[FirstElement + ElementCount + order] * shape[level];
            }
        }
    }

    public Complex[] Parameters { get; }

    public int ElementCount { get; }

    /// <summary>u at each level.</summary>
    public Complex[] Curve { get; }

    public Complex Offset => Parameters[0];

    public ReadOnlySpan<Complex> Coefficients => Parameters.AsSpan(FirstElement, ElementCount);

    public Complex Predict(byte[] pattern)
    {
        var sum = Offset;
        var coefficients = Coefficients;
        for (var n = 0; n < pattern.Length; n++)
        {
            sum += coefficients[n] * Curve[pattern[n]];
        }

        return sum;
    }

    /// <summary>The prediction's derivative in each parameter.</summary>
    public void Differentiate(byte[] pattern, Span<Complex> derivatives)
    {
        Span<Complex> sumAtLevel = stackalloc Complex[Curve.Length];
        var coefficients = Coefficients;
        derivatives[0] = 1;
        for (var n = 0; n < pattern.Length; n++)
        {
            derivatives[FirstElement + n] = Curve[pattern[n]];
            sumAtLevel[pattern[n]] += coefficients[n];
        }

        var shapeDerivatives = derivatives[(FirstElement + ElementCount)..];
        shapeDerivatives.Clear();
        for (var order = 0; order < shapeDerivatives.Length; order++)
        {
            for (var level = 0; level < Curve.Length; level++)
            {
                shapeDerivatives[order] += sumAtLevel[level] * _levels.Shapes[order][level];
            }
        }
    }

    /// <summary>
    /// How far apart two patterns are: 1 when half of the elements go from one end of their range to the other.
    /// </summary>
    public double Distance(byte[] first, byte[] second)
    {
        var sum = 0.0;
        for (var n = 0; n < first.Length; n++)
        {
            sum += Distance(first[n], second[n]);
        }

        return sum;
    }

    /// <summary>One element's part of the distance.</summary>
    public double Distance(byte first, byte second) => 2 * (Curve[first] - Curve[second]).Power() / ElementCount;

    /// <summary>
    /// The model whose parameters, as pairs of real and imaginary parts, have moved by a multiple of a step.
    /// </summary>
    public PortModel Moved(ReadOnlySpan<double> step, double multiple)
    {
        var moved = new Complex[Parameters.Length];
        TensorPrimitives.MultiplyAdd(
            step,
            multiple,
            MemoryMarshal.Cast<Complex, double>(Parameters),
            MemoryMarshal.Cast<Complex, double>(moved.AsSpan())
        );
        return new PortModel(_levels, moved);
    }
}
