using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Pilots;
using Hil.Core.Randomness;
using MathNet.Numerics;

namespace Hil.SimulatedDevices.Physics;

/// <summary>
/// What one AP's RF chain delivers: the surface's output for the tone and for the UAVs, with noise and distortion.
/// </summary>
internal sealed class RadioPort(
    DrivenSurface surface,
    SimulatedHall hall,
    int ap,
    FlyingChannel channel,
    Impairments faults,
    TonePath tone,
    Random random
) : IRadioPort
{
    /// <summary>
    /// Noise powers are given for the band of the pilot frame, which is three quarters of the sampled one.
    /// </summary>
    private const double SampledOverOccupied = 1 / PilotFrame.OccupiedShare;

    /// <summary>A network analyser's narrow IF passes this share of the noise in the data's band.</summary>
    private const double NarrowBand = 1e-3;

    private readonly double _elementNoise = (double)hall.Truth.AccessPoints[ap].NoisePower.Watts;
    private readonly double _frequencyOffset = faults.FrequencyOffset * random.NextUniform(-1, 1);
    private double _phase;
    private double _delayInFrames;

    private Complex ChainGain => Math.Sqrt(faults.RfChainQuality) * surface.Drift;

    public Complex Transmission(double hertz, double sourceWatts, double sinceLatch)
    {
        var (settled, transient) = ToneOutput(hertz, sinceLatch);
        var output = settled + (transient * surface.Unsettled(sinceLatch));
        channel.Fly(tone.ReadingSeconds);
        var watts = sourceWatts * output.Power();
        var reading =
            (ChainGain * faults.Compression(watts) * output)
            + random.NextComplexGaussian(NarrowBand * Disturbance(hertz, watts) / sourceWatts);
        return faults.Conjugates ? Complex.Conjugate(reading) : reading;
    }

    public void Receive(
        Span<Complex> samples,
        double centreHertz,
        double sampleRate,
        long firstSample,
        double sinceLatch
    )
    {
        if (firstSample == 0)
        {
            _phase = random.NextUniform(-Math.PI, Math.PI);
            _delayInFrames = random.NextDouble();
        }

        samples.Clear();
        var watts =
            AddTone(samples, centreHertz, sampleRate, firstSample, sinceLatch)
            + AddFrame(samples, centreHertz, sampleRate, firstSample);
        channel.Fly(samples.Length / sampleRate);
        var gain = ChainGain * Complex.FromPolarCoordinates(faults.Compression(watts), _phase);
        var noise = SampledOverOccupied * Disturbance(centreHertz, watts);
        foreach (ref var sample in samples)
        {
            sample = (gain * sample) + random.NextComplexGaussian(noise);
        }
    }

    private static (Complex First, Complex Step) Rotation(double hertz, double sampleRate, long firstSample) =>
        (
            Complex.FromPolarCoordinates(1, 2 * Math.PI * hertz * firstSample / sampleRate),
            Complex.FromPolarCoordinates(1, 2 * Math.PI * hertz / sampleRate)
        );

    // The chain turns what it does not pass into distortion, so signal and element noise keep their power.
    private double Disturbance(double hertz, double signalWatts) =>
        (_elementNoise * surface.NoiseGain(hertz)) + ((1 - faults.RfChainQuality) * signalWatts) + faults.ReceiverNoise;

    private (Complex Settled, Complex Transient) ToneOutput(double hertz, double sinceLatch) =>
        tone.Source() is not { } source
            ? default
            : (surface.Output(source, hertz), surface.Unsettled(sinceLatch) > 0 ? surface.Transient(source, hertz) : 0);

    /// <summary>
    /// The generator shares the analyser's reference, as calibration needs, so it has no offset of its own.
    /// </summary>
    private double AddTone(
        Span<Complex> samples,
        double centreHertz,
        double sampleRate,
        long firstSample,
        double sinceLatch
    )
    {
        if (
            tone.Generator is not { Output: true } generator
            || Math.Abs(generator.Hertz - centreHertz) > sampleRate / 2
        )
        {
            return 0;
        }

        var (settled, transient) = ToneOutput(generator.Hertz, sinceLatch);
        var (rotor, step) = Rotation(generator.Hertz - centreHertz, sampleRate, firstSample);
        var left = surface.Unsettled(sinceLatch);
        var decay = surface.Unsettled(1 / sampleRate);
        rotor *= Math.Sqrt(generator.Watts);
        for (var t = 0; t < samples.Length; t++, rotor *= step, left = left < 1e-17 ? 0 : left * decay)
        {
            samples[t] += rotor * (settled + (transient * left));
        }

        return generator.Watts * settled.Power();
    }

    private double AddFrame(Span<Complex> samples, double centreHertz, double sampleRate, long firstSample)
    {
        var carrier = surface.Nominal.Frequency.Hertz;
        var offset = carrier + _frequencyOffset - centreHertz;
        if (hall.Frame is not { } frame || Math.Abs(offset) > sampleRate / 2)
        {
            return 0;
        }

        Complex[] gains =
        [
            .. surface.Outputs(channel).Zip(hall.Streams.Watts, (output, watts) => output * Math.Sqrt(watts)),
        ];
        var waveform = frame.Superpose(gains, _delayInFrames * frame.Length);
        var (rotor, step) = Rotation(offset, sampleRate, firstSample);
        for (var t = 0; t < samples.Length; t++, rotor *= step)
        {
            samples[t] += rotor * waveform[(firstSample + t) % waveform.Length];
        }

        return gains.Sum(gain => gain.Power());
    }
}
