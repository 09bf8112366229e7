using System.Numerics;
using Hil.Core.LinearAlgebra;
using Hil.Core.Surfaces;

namespace Hil.Core.Kernels;

/// <summary>
/// The phasors of plane waves on elements of several radiators each: the weighted sums of their radiators' phasors.
/// </summary>
internal sealed class SubarrayPhasors(Subarrays subarrays, IWavePhasors radiators) : IWavePhasors
{
    public void Steering(int wave, Span<Complex> phasors)
    {
        var atRadiators = new Complex[subarrays.Controls.Length];
        radiators.Steering(wave, atRadiators);
        subarrays.Collect(atRadiators).CopyTo(phasors);
    }

    public void AtElement(int element, Span<Complex> phasors)
    {
        var atRadiator = new Complex[phasors.Length];
        phasors.Clear();
        foreach (var radiator in subarrays.Members[element])
        {
            radiators.AtElement(radiator, atRadiator);
            ComplexSpans.AddScaled(phasors, subarrays.Weights[radiator], atRadiator);
        }
    }

    public Complex[] ArrayFactors(ReadOnlySpan<Complex> weights) => radiators.ArrayFactors(subarrays.Spread(weights));

    public void Field(ReadOnlySpan<Complex> amplitudes, Span<Complex> field)
    {
        var atRadiators = new Complex[subarrays.Controls.Length];
        radiators.Field(amplitudes, atRadiators);
        subarrays.Collect(atRadiators).CopyTo(field);
    }
}
