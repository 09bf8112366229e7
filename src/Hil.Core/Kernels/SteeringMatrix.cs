using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Core.Kernels;

/// <summary>
/// The steering vectors of many plane waves on one surface, with each wave's amplitude. It gives all their effective
/// channels under one set of element weights at once.
/// </summary>
internal sealed class SteeringMatrix
{
    private readonly IWavePhasors _phasors;

    /// <summary>With the response's element pattern and leakage.</summary>
    public SteeringMatrix(SurfaceResponse response, IReadOnlyList<Arrival> arrivals)
        : this(response.Surface, arrivals)
    {
        for (var s = 0; s < arrivals.Count; s++)
        {
            var (gain, leakage) = response.Toward(arrivals[s]);
            Gains[s] = Amplitudes[s] * gain;
            Leakage[s] = Amplitudes[s] * leakage;
        }
    }

    /// <summary>With the paper's element pattern, and no leakage.</summary>
    public SteeringMatrix(Surface surface, IReadOnlyList<Arrival> arrivals)
    {
        AtRadiators = surface.Layout.RadiatorGrid is { } grid
            ? new GridPhasors(grid, surface.Wavenumber, arrivals)
            : new ListedPhasors(surface.Radiators, arrivals);
        _phasors = surface.Subarrays is { } subarrays ? new SubarrayPhasors(subarrays, AtRadiators) : AtRadiators;
        Amplitudes = new Complex[arrivals.Count];
        Gains = new Complex[arrivals.Count];
        Leakage = new Complex[arrivals.Count];
        for (var s = 0; s < arrivals.Count; s++)
        {
            Amplitudes[s] = arrivals[s].Amplitude;
            Gains[s] = arrivals[s].Amplitude * Math.Sqrt(arrivals[s].Cosine);
        }
    }

    /// <summary>The waves at each radiator, whether or not it shares its control.</summary>
    public IWavePhasors AtRadiators { get; }

    /// <summary>
    /// Whether every element hears every wave equally well, which elements of several radiators do not.
    /// </summary>
    public bool HasUnitPhasors => _phasors == AtRadiators;

    /// <summary>Each wave's amplitude, without the element pattern.</summary>
    public Complex[] Amplitudes { get; }

    /// <summary>Each wave's amplitude at an element, with the element pattern.</summary>
    public Complex[] Gains { get; }

    /// <summary>What each wave delivers past the elements.</summary>
    public Complex[] Leakage { get; }

    /// <summary>Every wave's effective channel under the element weights.</summary>
    public Complex[] Channels(ReadOnlySpan<Complex> weights)
    {
        var channels = ArrayFactors(weights);
        ComplexSpans.Multiply(channels, Gains, channels);
        ComplexSpans.AddScaled(channels, 1, Leakage);
        return channels;
    }

    /// <inheritdoc cref="IWavePhasors.Steering"/>
    public void Steering(int wave, Span<Complex> phasors) => _phasors.Steering(wave, phasors);

    /// <inheritdoc cref="IWavePhasors.ArrayFactors"/>
    public Complex[] ArrayFactors(ReadOnlySpan<Complex> weights) => _phasors.ArrayFactors(weights);

    /// <inheritdoc cref="IWavePhasors.AtElement"/>
    public void AtElement(int element, Span<Complex> phasors) => _phasors.AtElement(element, phasors);

    /// <inheritdoc cref="IWavePhasors.Field"/>
    public void Field(ReadOnlySpan<Complex> amplitudes, Span<Complex> field) => _phasors.Field(amplitudes, field);
}
