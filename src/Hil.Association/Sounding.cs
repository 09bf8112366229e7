using System.Numerics;
using UnitsNet;

namespace Hil.Association;

/// <summary>The effective channels and the noise at one AP's output under one pattern, measured or modelled.</summary>
public sealed class Sounding
{
    /// <summary>Takes each stream's effective channel for unit transmit power, and the noise at the output.</summary>
    public Sounding(IReadOnlyList<Complex> channels, Power noise)
        : this([.. channels], (double)noise.Watts) { }

    internal Sounding(Complex[] channels, double noiseWatts)
    {
        Values = channels;
        NoiseWatts = noiseWatts;
    }

    /// <summary>Each stream's effective channel for unit transmit power. Scores need only the magnitudes.</summary>
    public IReadOnlyList<Complex> Channels => Values;

    /// <summary>All at the output that is not a stream: noise and distortion.</summary>
    public Power Noise => Power.FromWatts(NoiseWatts);

    internal Complex[] Values { get; }

    internal double NoiseWatts { get; }
}
