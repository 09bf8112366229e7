using System.Numerics;
using Hil.Core.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Hil.Drivers.Radios;

/// <summary>One channel's capture of a tone, under a Hann window. Frequencies are in cycles a sample.</summary>
internal sealed class ToneSpectrum
{
    /// <summary>A bin of noise exceeds the mean so many times with a chance of exp(-20), or 2e-9.</summary>
    private const double ClearPeak = 20;

    private const int Parts = 4;

    /// <summary>
    /// An oscillator's phase noise may move a part by this share of the tone, and noise by so many deviations.
    /// </summary>
    private const double ToleratedShare = 0.1;
    private const double ToleratedDeviations = 5;

    private readonly Complex[] _samples;
    private readonly double[] _magnitudes;

    /// <summary>The variance that noise gives an amplitude.</summary>
    private readonly double _noise;

    public ToneSpectrum(Complex[] samples)
    {
        _samples = samples;
        var window = Window.HannPeriodic(samples.Length);
        var spectrum = samples.Select((z, t) => z * window[t] * 2 / samples.Length).ToArray();
        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        _magnitudes = Array.ConvertAll(spectrum, z => z.Magnitude);

        // The power of a bin of noise is exponential, so its median is ln 2 of its mean.
        _noise = Math.Pow(_magnitudes.Median(), 2) / Math.Log(2);
    }

    /// <summary>The frequency of the strongest line in this range; null unless it stands clear of the noise.</summary>
    public double? FindTone(double lowest, double highest)
    {
        var first = (int)(lowest * _samples.Length);
        var last = (int)(highest * _samples.Length);
        var bin = Enumerable.Range(first, last - first + 1).MaxBy(k => _magnitudes[k]);
        var peak = _magnitudes[bin];
        if (!(peak * peak > ClearPeak * _noise))
        {
            return null;
        }

        // Exact for one tone under a Hann window.
        var below = _magnitudes[bin - 1];
        var above = _magnitudes[bin + 1];
        return (bin + (2 * (above - below) / (below + (2 * peak) + above))) / _samples.Length;
    }

    public Complex AmplitudeAt(double frequency) => AmplitudeOf(0, _samples.Length, frequency);

    /// <summary>
    /// Whether the tone keeps its level and phase throughout. Lost samples show as a step in its phase.
    /// </summary>
    public bool IsSteadyAt(double frequency)
    {
        var whole = AmplitudeAt(frequency);
        var allowed = (ToleratedShare * whole.Magnitude) + (ToleratedDeviations * Math.Sqrt(Parts * _noise));
        var length = _samples.Length / Parts;
        return Enumerable
            .Range(0, Parts)
            .All(part => (AmplitudeOf(part * length, length, frequency) - whole).Magnitude <= allowed);
    }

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
