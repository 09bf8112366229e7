using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Waves;

/// <summary>A wave set whose values are stored for every element, as in a measured or simulated field.</summary>
/// <param name="leakage">What passes the elements by, for a wave of unit amplitude.</param>
internal sealed class FieldWaveSet(IncidentField incident, Complex leakage) : IWaveSet
{
    public int Count => incident.StreamCount;

    public double MeanPower(int wave) => incident.MeanPower(wave);

    public void AddPowers(ReadOnlySpan<double> scales, Span<double> powers)
    {
        for (var w = 0; w < scales.Length; w++)
        {
            var wave = incident.Values[w];
            for (var n = 0; n < wave.Length; n++)
            {
                powers[n] += wave[n].Power() * scales[w] * scales[w];
            }
        }
    }

    public Complex[] Channels(ReadOnlySpan<Complex> weights) => incident.Outputs(weights, leakage);

    public void AtElement(int element, Span<Complex> values)
    {
        for (var w = 0; w < values.Length; w++)
        {
            values[w] = incident.Values[w][element];
        }
    }

    public void Field(ReadOnlySpan<Complex> factors, Span<Complex> field)
    {
        field.Clear();
        for (var w = 0; w < factors.Length; w++)
        {
            ComplexSpans.AddScaled(field, factors[w], incident.Values[w]);
        }
    }
}
