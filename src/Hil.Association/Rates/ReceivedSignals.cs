using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Rates;

/// <summary>
/// What the CPU sees of every AP: each stream's received amplitude, and the noise. Correlations are computed when first
/// needed. Threads may write different APs, or read any, but not both at once.
/// </summary>
internal sealed class ReceivedSignals(StreamLayout streams, int apCount)
{
    private readonly Complex[] _correlations = new Complex[apCount * apCount];
    private readonly long[] _computedAt = new long[apCount * apCount];
    private readonly long[] _changedAt = new long[apCount];
    private readonly RowMatrix<double> _amplitudes = new(2 * apCount, streams.StreamCount);

    public StreamLayout Streams => streams;

    public double[] Noise { get; } = new double[apCount];

    public static ReceivedSignals Of(StreamLayout streams, IReadOnlyList<Sounding?> soundings)
    {
        var observations = new ReceivedSignals(streams, soundings.Count);
        for (var l = 0; l < soundings.Count; l++)
        {
            observations.Set(l, soundings[l]);
        }

        return observations;
    }

    /// <summary>
    /// The real parts of sqrt(power) times the effective channel. Call <see cref="MarkChanged"/> after writing them.
    /// </summary>
    public Span<double> Real(int ap) => _amplitudes[2 * ap];

    public Span<double> Imaginary(int ap) => _amplitudes[(2 * ap) + 1];

    public void MarkChanged(int ap) => _changedAt[ap]++;

    /// <summary>An AP without a sounding delivers nothing.</summary>
    public void Set(int ap, Sounding? sounding)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(
            sounding?.Channels.Count ?? streams.StreamCount,
            streams.StreamCount,
            nameof(sounding)
        );
        var real = Real(ap);
        var imaginary = Imaginary(ap);
        for (var s = 0; s < streams.StreamCount; s++)
        {
            var amplitude = sounding is null ? Complex.Zero : sounding.Values[s] * Math.Sqrt(streams.Watts[s]);
            real[s] = amplitude.Real;
            imaginary[s] = amplitude.Imaginary;
        }

        Noise[ap] = sounding?.NoiseWatts ?? 0;
        MarkChanged(ap);
    }

    /// <summary>The sum over all streams of one AP's amplitude times the conjugate of another's.</summary>
    public Complex Correlation(int ap, int other)
    {
        if (other > ap)
        {
            return Complex.Conjugate(Correlation(other, ap));
        }

        // Both counters only rise, so their sum tells whether either AP has changed.
        var index = (ap * apCount) + other;
        var version = _changedAt[ap] + _changedAt[other];
        if (Volatile.Read(ref _computedAt[index]) != version)
        {
            // Two readers may both get here; they store the same value.
            _correlations[index] = Correlate(ap, other);
            Volatile.Write(ref _computedAt[index], version);
        }

        return _correlations[index];
    }

    private Complex Correlate(int ap, int other)
    {
        var a = MemoryMarshal.Cast<double, Vector<double>>(Real(ap));
        var b = MemoryMarshal.Cast<double, Vector<double>>(Imaginary(ap));
        var c = MemoryMarshal.Cast<double, Vector<double>>(Real(other));
        var d = MemoryMarshal.Cast<double, Vector<double>>(Imaginary(other));
        Vector<double> real = default,
            imaginary = default;
        for (var i = 0; i < a.Length; i++)
        {
            real += (a[i] * c[i]) + (b[i] * d[i]);
            imaginary += (b[i] * c[i]) - (a[i] * d[i]);
        }

        return new Complex(Vector.Sum(real), Vector.Sum(imaginary));
    }
}
