using System.Numerics;

namespace Hil.Core.Kernels;

/// <summary>
/// The matrix of phasors exp(j k (u x + v y)) between many plane waves of unit amplitude and the elements. Each layout
/// stores it and multiplies by it in its own way.
/// </summary>
internal interface IWavePhasors
{
    /// <summary>One wave at every element.</summary>
    void Steering(int wave, Span<Complex> phasors);

    /// <summary>All waves at one element.</summary>
    void AtElement(int element, Span<Complex> phasors);

    /// <summary>For each wave, the weighted sum over the elements.</summary>
    Complex[] ArrayFactors(ReadOnlySpan<Complex> weights);

    /// <summary>
    /// The field at every element when the waves have the given amplitudes: the transpose of
    /// <see cref="ArrayFactors"/>.
    /// </summary>
    void Field(ReadOnlySpan<Complex> amplitudes, Span<Complex> field);
}
