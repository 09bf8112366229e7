using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Rates;

/// <summary>
/// Each stream's received amplitude and the noise at every AP, at one moment. Correlations between APs are computed
/// when first needed. Threads may write different APs, or read any, but not both at once.
/// </summary>
internal sealed class ReceivedSignals(StreamLayout streams, int apCount)
{
    private readonly Complex[] _correlations = new Complex[apCount * apCount];
    private readonly long[] _computedAt = new long[apCount * apCount];
    private readonly long[] _changedAt = new long[apCount];
    private readonly RowMatrix<double> _amplitudes = new(2 * apCount, streams.StreamCount);

    public StreamLayout Streams => streams;

    /// <summary>The noise power at each AP, in the units of a squared amplitude.</summary>
    public double[] Noise { get; } = new double[apCount];

    public static ReceivedSignals Of(StreamLayout streams, IReadOnlyList<Sounding?> soundings)
    {
        var signals = new ReceivedSignals(streams, soundings.Count);
        for (var l = 0; l < soundings.Count; l++)
        {
            signals.Set(l, soundings[l]);
        }

        return signals;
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

    /// <summary>
    /// Subtracts a complex factor times one AP's amplitudes from sums that are as long as <see cref="Real"/>.
    /// </summary>
    public void SubtractScaled(int ap, Complex factor, Span<double> sumReal, Span<double> sumImaginary)
    {
        var real = MemoryMarshal.Cast<double, Vector<double>>(Real(ap));
        var imaginary = MemoryMarshal.Cast<double, Vector<double>>(Imaginary(ap));
        var toReal = MemoryMarshal.Cast<double, Vector<double>>(sumReal);
        var toImaginary = MemoryMarshal.Cast<double, Vector<double>>(sumImaginary);
        var factorReal = new Vector<double>(factor.Real);
        var factorImaginary = new Vector<double>(factor.Imaginary);
        for (var i = 0; i < real.Length; i++)
        {
            toReal[i] -= (factorReal * real[i]) - (factorImaginary * imaginary[i]);
            toImaginary[i] -= (factorReal * imaginary[i]) + (factorImaginary * real[i]);
        }
    }

    private Complex Correlate(int ap, int other)
    {
        var real = MemoryMarshal.Cast<double, Vector<double>>(Real(ap));
        var imaginary = MemoryMarshal.Cast<double, Vector<double>>(Imaginary(ap));
        var otherReal = MemoryMarshal.Cast<double, Vector<double>>(Real(other));
        var otherImaginary = MemoryMarshal.Cast<double, Vector<double>>(Imaginary(other));
        var sumReal = Vector<double>.Zero;
        var sumImaginary = Vector<double>.Zero;
        for (var i = 0; i < real.Length; i++)
        {
            sumReal += (real[i] * otherReal[i]) + (imaginary[i] * otherImaginary[i]);
            sumImaginary += (imaginary[i] * otherReal[i]) - (real[i] * otherImaginary[i]);
        }

        return new Complex(Vector.Sum(sumReal), Vector.Sum(sumImaginary));
    }
}
