using System.Numerics;
using Hil.Core.LinearAlgebra;

namespace Hil.Core.Channels;

/// <summary>
/// Every stream's wave at every element of one surface, for unit transmit power: the paper's H, with the element
/// pattern included. It describes any channel, however many rays make it up.
/// </summary>
public sealed class IncidentField : IIncidentWaves
{
    /// <summary>Copies each stream's complex wave at each element.</summary>
    /// <param name="streams">By stream and then element.</param>
    /// <exception cref="ArgumentException">There is no stream, or two streams differ in length.</exception>
    public IncidentField(IEnumerable<IEnumerable<Complex>> streams)
    {
        Values = [.. streams.Select(stream => stream.ToArray())];
        if (Values.Length == 0 || Values.Any(stream => stream.Length != ElementCount))
        {
            throw new ArgumentException("There must be streams, all with as many elements.", nameof(streams));
        }

        Centre = new Complex[Values.Length];
    }

    internal IncidentField(Complex[][] values, Complex[] centre)
    {
        Values = values;
        Centre = centre;
    }

    /// <summary>The antennas of all UAVs together.</summary>
    public int StreamCount => Values.Length;

    /// <summary>The surface's number of elements.</summary>
    public int ElementCount => Values[0].Length;

    internal Complex[][] Values { get; }

    /// <summary>Each stream's wave at the surface's centre, which is what leaks past the elements.</summary>
    internal Complex[] Centre { get; }

    /// <summary>One stream's wave at each element.</summary>
    public IReadOnlyList<Complex> this[int stream] => Values[stream];

    Complex[] IIncidentWaves.Outputs(Complex[] weights, Complex leakage) => Outputs(weights, leakage);

    IncidentField IIncidentWaves.ToField() => this;

    internal Complex[] Outputs(ReadOnlySpan<Complex> weights, Complex leakage)
    {
        var outputs = new Complex[StreamCount];
        for (var s = 0; s < outputs.Length; s++)
        {
            outputs[s] = ComplexSpans.Dot(Values[s], weights) + (leakage * Centre[s]);
        }

        return outputs;
    }

    /// <summary>One stream's power at an element, on average.</summary>
    internal double MeanPower(int stream) => ComplexSpans.Inner(Values[stream], Values[stream]).Real / ElementCount;
}
