using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.Kernels;
using Hil.Core.Responses;

namespace Hil.Association.Kernels;

/// <summary>Plane waves, whose phases separate into a factor for the column and one for the row.</summary>
internal sealed class PlaneWaveSet(SteeringGrid grid) : IWaveSet
{
    public int Count => grid.Gains.Length;

    public double MeanPower(int wave) => grid.Gains[wave].Power();

    public void AddPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        var everywhere = 0.0;
        for (var w = 0; w < scales.Length; w++)
        {
            everywhere += MeanPower(w) * scales[w] * scales[w];
        }

        TensorPrimitives.Add(powers, everywhere, powers);
    }

    public Complex[] Channels(ReadOnlySpan<Complex> weights) => grid.Channels(weights);

    public void AtElement(int element, Span<Complex> values)
    {
        grid.AtElement(element, values);
        ComplexSpans.Multiply(values, grid.Gains, values);
    }

    public void Field(ReadOnlySpan<Complex> factors, Span<Complex> field) =>
        grid.Field(ComplexSpans.Multiply(factors, grid.Gains), field);
}
