using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Randomness;

namespace Hil.SimulatedDevices.Receivers;

/// <summary>Damages one simulated receiver's captures and readings, as its faults say.</summary>
internal sealed class FaultInjector(ReceiverFaults faults, Random random)
{
    private const int BurstSamples = 200;
    private const double BurstPowerRatio = 100;

    private Complex[]? _lastCapture;
    private Complex? _lastReading;

    /// <summary>A sample of the last capture was beyond the converter's range.</summary>
    public bool HasClipped { get; private set; }

    /// <summary>The capture as the receiver sends it. The samples that are given may be changed.</summary>
    /// <param name="addedAttenuationDb">Beyond the usual. It raises the level at which samples clip.</param>
    public Complex[] ApplyToCapture(Complex[] samples, double addedAttenuationDb)
    {
        if (Occurs(faults.LostSamples))
        {
            LoseOneSample(samples);
        }

        if (Occurs(faults.Bursts))
        {
            AddBurst(samples);
        }

        var fullScale = Math.Sqrt(faults.ClipWatts) * double.Exp10(addedAttenuationDb / 20);
        var canClip = double.IsFinite(fullScale);
        HasClipped = canClip && samples.Any(sample => LargerPart(sample) > fullScale);
        if (faults.SwapsIq || canClip)
        {
            samples = Array.ConvertAll(samples, sample => Digitise(sample, fullScale));
        }

        var previous = _lastCapture?.Length == samples.Length ? _lastCapture : samples;
        _lastCapture = Occurs(faults.StaleCaptures) ? previous : samples;
        return faults.Lags ? previous : _lastCapture;
    }

    public Complex ApplyToReading(Complex reading)
    {
        var previous = _lastReading ?? reading;
        _lastReading = reading;
        return faults.Lags ? previous : reading;
    }

    public Complex[] ApplyToTrace(Complex[] points) =>
        points.Length > faults.MissingPoints ? points[..^faults.MissingPoints] : points;

    private static double LargerPart(Complex sample) => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary));

    private bool Occurs(double probability) => probability > 0 && random.NextDouble() < probability;

    private void LoseOneSample(Complex[] samples)
    {
        var lost = random.Next(samples.Length);
        Array.Copy(samples, lost + 1, samples, lost, samples.Length - lost - 1);
    }

    private void AddBurst(Complex[] samples)
    {
        var power = BurstPowerRatio * samples.Average(sample => sample.Power());
        var start = random.Next(samples.Length);
        foreach (ref var sample in samples.AsSpan(start, Math.Min(BurstSamples, samples.Length - start)))
        {
            sample += random.NextComplexGaussian(power);
        }
    }

    private Complex Digitise(Complex sample, double fullScale)
    {
        var inPhase = Math.Clamp(sample.Real, -fullScale, fullScale);
        var quadrature = Math.Clamp(sample.Imaginary, -fullScale, fullScale);
        return faults.SwapsIq ? new Complex(quadrature, inPhase) : new Complex(inPhase, quadrature);
    }
}
