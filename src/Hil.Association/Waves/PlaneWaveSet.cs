using System.Numerics;
using System.Numerics.Tensors;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Waves;

/// <summary>Plane waves, whose field follows from their directions.</summary>
internal sealed class PlaneWaveSet(SteeringGrid grid) : IWaveSet
{
    public int Count => grid.Gains.Length;

    public double MeanPower(int wave) => grid.Gains[wave].Power();

    public void AddPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        if (!grid.HasUnitPhasors)
        {
            AddUnequalPowers(scales, powers);
            return;
        }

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

    private void AddUnequalPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        var phasors = new Complex[powers.Length];
        for (var w = 0; w < scales.Length; w++)
        {
            grid.Steering(w, phasors);
            for (var n = 0; n < phasors.Length; n++)
            {
                powers[n] += MeanPower(w) * scales[w] * scales[w] * phasors[n].Power();
            }
        }
    }
}
