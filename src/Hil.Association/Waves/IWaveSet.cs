using System.Numerics;

namespace Hil.Association.Waves;

/// <summary>
/// Waves on one surface, as the matrix H from waves to elements. Each kind multiplies by it in its own way.
/// </summary>
internal interface IWaveSet
{
    int Count { get; }

    /// <summary>One wave's power at an element, on average.</summary>
    double MeanPower(int wave);

    /// <summary>Adds to each element the power of all waves there, each wave times its scale.</summary>
    void AddPowers(ReadOnlySpan<double> scales, Span<double> powers);

    /// <summary>Every wave's effective channel under the element weights, leakage included.</summary>
    Complex[] Channels(ReadOnlySpan<Complex> weights);

    /// <summary>Every wave at one element.</summary>
    void AtElement(int element, Span<Complex> values);

    /// <summary>The field at every element when each wave is multiplied by its factor.</summary>
    void Field(ReadOnlySpan<Complex> factors, Span<Complex> field);
}
