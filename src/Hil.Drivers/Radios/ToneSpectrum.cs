using System.Numerics;
using Hil.Core.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Hil.Drivers.Radios;

/// <summary>
/// Finds a tone in one channel's capture and measures it, from a DFT under a Hann window. Frequencies are in cycles a
/// sample.
/// </summary>
internal sealed class ToneSpectrum
{
    /// <summary>A bin of noise exceeds the mean so many times with a chance of exp(-20), or 2e-9.</summary>
    private const double DetectionThreshold = 20;

    /// <summary>A capture is cut into so many parts to see whether its tone is steady.</summary>
    private const int Parts = 4;

    /// <summary>
    /// An oscillator's phase noise may move a part by this share of the tone, and noise by so many deviations.
    /// </summary>
    private const double ToleratedShare = 0.1;
    private const double ToleratedDeviations = 5;

    private readonly Complex[] _samples;
    private readonly double[] _magnitudes;

    /// <summary>The variance that noise gives an amplitude.</summary>
    private readonly double _noiseVariance;

    public ToneSpectrum(Complex[] samples)
    {
        _samples = samples;
        var window = Window.HannPeriodic(samples.Length);
        var spectrum = samples.Select((z, t) => z * window[t] * 2 / samples.Length).ToArray();
        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        _magnitudes = Array.ConvertAll(spectrum, z => z.Magnitude);

        // The power of a bin of noise is exponential, so its median is ln 2 of its mean.
        _noiseVariance = Math.Pow(_magnitudes.Median(), 2) / Math.Log(2);
    }

    /// <summary>The frequency of the strongest line in this range; null unless it stands clear of the noise.</summary>
    public double? FindTone(double lowest, double highest)
    {
        var first = (int)(lowest * _samples.Length);
        var last = (int)(highest * _samples.Length);
        var bin = Enumerable.Range(first, last - first + 1).MaxBy(k => _magnitudes[k]);
        var peak = _magnitudes[bin];
        if (!(peak * peak > DetectionThreshold * _noiseVariance))
        {
            return null;
        }

        // Interpolation between bins, which is exact for one tone under a Hann window:
        // offset = 2 (|X[k+1]| - |X[k-1]|) / (|X[k-1]| + 2 |X[k]| + |X[k+1]|).
        var below = _magnitudes[bin - 1];
        var above = _magnitudes[bin + 1];
        var offset = 2 * (above - below) / (below + (2 * peak) + above);
        return (bin + offset) / _samples.Length;
    }

    public Complex AmplitudeAt(double frequency) => AmplitudeOf(0, _samples.Length, frequency);

    /// <summary>
    /// Whether the tone keeps its level and phase throughout. Lost samples show as a step in its phase.
    /// </summary>
    public bool IsSteadyAt(double frequency)
    {
        var whole = AmplitudeAt(frequency);
        var allowed = (ToleratedShare * whole.Magnitude) + (ToleratedDeviations * Math.Sqrt(Parts * _noiseVariance));
        var length = _samples.Length / Parts;
        return Enumerable
            .Range(0, Parts)
            .All(part => (AmplitudeOf(part * length, length, frequency) - whole).Magnitude <= allowed);
    }

    /// <summary>
    /// A = (2 / N) sum over t of w[t] x[t] exp(-j 2 pi f t), for N samples x under the Hann window w.
    /// </summary>
    private Complex AmplitudeOf(int start, int length, double frequency)
    {
        var window = Window.HannPeriodic(length);
        var sum = Complex.Zero;
        for (var t = 0; t < length; t++)
        {
            sum += window[t] * _samples[start + t] * ComplexMath.Phasor(-2 * Math.PI * frequency * (start + t));
        }

        // The window's mean is one half.
        return sum * 2 / length;
    }
}
