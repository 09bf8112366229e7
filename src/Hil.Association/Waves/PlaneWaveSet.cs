using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Waves;

/// <summary>A wave set of plane waves, whose values at the elements follow from their directions.</summary>
internal sealed class PlaneWaveSet(SteeringMatrix steering) : IWaveSet
{
    public int Count => steering.Gains.Length;

    public double MeanPower(int wave) => steering.Gains[wave].Power();

    public void AddPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        if (!steering.HasUnitPhasors)
        {
            AddUnequalPowers(scales, powers);
            return;
        }

        var powerAtEachElement = 0.0;
        for (var w = 0; w < scales.Length; w++)
        {
            powerAtEachElement += MeanPower(w) * scales[w] * scales[w];
        }

        foreach (ref var power in powers)
        {
            power += powerAtEachElement;
        }
    }

    public Complex[] Channels(ReadOnlySpan<Complex> weights) => steering.Channels(weights);

    public void AtElement(int element, Span<Complex> values)
    {
        steering.AtElement(element, values);
        ComplexSpans.Multiply(values, steering.Gains, values);
    }

    public void Field(ReadOnlySpan<Complex> factors, Span<Complex> field) =>
        steering.Field(ComplexSpans.Multiply(factors, steering.Gains), field);

    /// <summary>For elements of several radiators, which hear some directions better than others.</summary>
    private void AddUnequalPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        var phasors = new Complex[powers.Length];
        for (var w = 0; w < scales.Length; w++)
        {
            steering.Steering(w, phasors);
            for (var n = 0; n < phasors.Length; n++)
            {
                powers[n] += MeanPower(w) * scales[w] * scales[w] * phasors[n].Power();
            }
        }
    }
}
