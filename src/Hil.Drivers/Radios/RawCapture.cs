using System.Numerics;
using System.Runtime.InteropServices;

namespace Hil.Drivers.Radios;

/// <summary>Samples as a radio delivered them.</summary>
/// <param name="Samples">Little-endian pairs of 32-bit floats, with the channels interleaved.</param>
/// <param name="Hertz">Where the radio was tuned.</param>
internal sealed record RawCapture(
    byte[] Samples,
    int Channels,
    double Hertz,
    double SampleRate,
    double GainDb,
    DateTimeOffset Taken
)
{
    private const int BytesInSample = 2 * sizeof(float);

    /// <summary>The reading that was made of it; null for a capture of pilots.</summary>
    public Complex? Reading { get; init; }

    /// <summary>Of each channel.</summary>
    public int Length => Samples.Length / BytesInSample / Channels;

    public static byte[] Encode(IEnumerable<Complex> samples) =>
        MemoryMarshal
            .AsBytes<float>([.. samples.SelectMany(z => new[] { (float)z.Real, (float)z.Imaginary })])
            .ToArray();

    /// <summary>One channel, in fractions of full scale.</summary>
    public Complex[] Decode(int channel, bool swapIq)
    {
        var values = MemoryMarshal.Cast<byte, float>(Samples);
        var samples = new Complex[Length];
        for (var t = 0; t < samples.Length; t++)
        {
            var at = 2 * ((t * Channels) + channel);
            samples[t] = swapIq ? new Complex(values[at + 1], values[at]) : new Complex(values[at], values[at + 1]);
        }

        return samples;
    }
}
