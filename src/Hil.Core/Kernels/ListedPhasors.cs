using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Kernels;

/// <summary>Plane waves on radiators at any positions, with every phasor stored.</summary>
internal sealed class ListedPhasors(Surface surface, IReadOnlyList<Arrival> arrivals) : IWavePhasors
{
    private readonly Complex[][] _waves = [.. arrivals.Select(arrival => surface.Steering(arrival.U, arrival.V))];

    public void Steering(int wave, Span<Complex> phasors) => _waves[wave].CopyTo(phasors);

    public void AtElement(int element, Span<Complex> phasors)
    {
        for (var s = 0; s < phasors.Length; s++)
        {
            phasors[s] = _waves[s][element];
        }
    }

    public Complex[] ArrayFactors(ReadOnlySpan<Complex> weights)
    {
        var factors = new Complex[_waves.Length];
        for (var s = 0; s < factors.Length; s++)
        {
            factors[s] = ComplexSpans.Dot(_waves[s], weights);
        }

        return factors;
    }

    public void Field(ReadOnlySpan<Complex> amplitudes, Span<Complex> field)
    {
        field[..surface.ElementCount].Clear();
        for (var s = 0; s < amplitudes.Length; s++)
        {
            ComplexSpans.AddScaled(field, amplitudes[s], _waves[s]);
        }
    }
}
