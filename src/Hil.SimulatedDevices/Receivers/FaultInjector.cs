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

    /// <param name="addedAttenuationDb">Beyond the usual. It raises the level at which samples clip.</param>
    public Complex[] Capture(Complex[] samples, double addedAttenuationDb)
    {
        if (Strikes(faults.LostSamples))
        {
            var lost = random.Next(samples.Length);
            Array.Copy(samples, lost + 1, samples, lost, samples.Length - lost - 1);
        }

        if (Strikes(faults.Bursts))
        {
            var power = BurstPowerRatio * samples.Average(sample => sample.Power());
            var start = random.Next(samples.Length);
            foreach (ref var sample in samples.AsSpan(start, Math.Min(BurstSamples, samples.Length - start)))
            {
                sample += random.NextComplexGaussian(power);
            }
        }

        var rail = Math.Sqrt(faults.ClipWatts) * double.Exp10(addedAttenuationDb / 20);
        HasClipped =
            double.IsFinite(rail)
            && samples.Any(sample => Math.Max(Math.Abs(sample.Real), Math.Abs(sample.Imaginary)) > rail);
        if (faults.SwapsIq || double.IsFinite(rail))
        {
            samples = Array.ConvertAll(samples, sample => Digitise(sample, rail));
        }

        var previous = _lastCapture?.Length == samples.Length ? _lastCapture : samples;
        _lastCapture = Strikes(faults.StaleCaptures) ? previous : samples;
        return faults.Lags ? previous : _lastCapture;
    }

    public Complex Reading(Complex reading)
    {
        var previous = _lastReading ?? reading;
        _lastReading = reading;
        return faults.Lags ? previous : reading;
    }

    public Complex[] Trace(Complex[] points) =>
        points.Length > faults.MissingPoints ? points[..^faults.MissingPoints] : points;

    private bool Strikes(double share) => share > 0 && random.NextDouble() < share;

    private Complex Digitise(Complex sample, double rail)
    {
        var inPhase = Math.Clamp(sample.Real, -rail, rail);
        var quadrature = Math.Clamp(sample.Imaginary, -rail, rail);
        return faults.SwapsIq ? new Complex(quadrature, inPhase) : new Complex(inPhase, quadrature);
    }
}
