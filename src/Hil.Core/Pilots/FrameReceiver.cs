using System.Numerics;
using Hil.Core.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Hil.Core.Pilots;

/// <summary>Synchronises to a <see cref="PilotFrame"/> without knowing any channel, then estimates them all.</summary>
internal sealed class FrameReceiver(PilotFrame frame)
{
    /// <summary>
    /// Standard deviations above chance that count as a lock. Noise alone passes about once in a million captures.
    /// </summary>
    private const double LockThreshold = 7;

    /// <summary>
    /// The whole-subcarrier offsets that are tested for a lock. Chosen by judgement, as are the next two.
    /// </summary>
    private const int MaxOffsetsTried = 48;

    private const int NewtonIterations = 3;
    private const double MaxNewtonStepSamples = 0.5;

    /// <summary>Two frames: the second only gives the frequency offset.</summary>
    public int CaptureLength => 2 * frame.Length;

    /// <summary>
    /// Finds the frequency offset and the delay, and despreads the pilots. Null when the frame is not in the capture.
    /// </summary>
    public FrameEstimate? Demodulate(ReadOnlySpan<Complex> capture)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capture.Length, CaptureLength, nameof(capture));
        var fraction = FractionalOffset(capture);
        var spectrum = Spectrum(capture, fraction);
        foreach (var shift in LikelyShifts(spectrum))
        {
            var pilots = DescrambledPilots(spectrum, shift);
            if (CoarseDelay(pilots) is { } coarse)
            {
                var delay = RefineDelay(pilots, coarse);
                var (channels, disturbance) = Despread(pilots, delay);
                Complex Synchronised(int subcarrier) =>
                    spectrum[frame.Bin(subcarrier + shift)] * frame.Advance(subcarrier, delay);
                var data = Array.ConvertAll(frame.DataSubcarriers, Synchronised);
                var delayInFrame = (delay + frame.Length) % frame.Length;
                return new FrameEstimate(channels, disturbance, data, delayInFrame, shift + fraction);
            }
        }

        return null;
    }

    /// <summary>The power in the occupied band, for a capture with nothing sent.</summary>
    public double BandPower(ReadOnlySpan<Complex> capture)
    {
        var spectrum = Spectrum(capture, 0);
        return Enumerable.Range(-frame.Occupied / 2, frame.Occupied).Average(f => spectrum[frame.Bin(f)].Power());
    }

    private Complex[] DescrambledPilots(Complex[] spectrum, int shift)
    {
        Complex Descrambled(int subcarrier, int pilot) =>
            spectrum[frame.Bin(subcarrier + shift)] * Complex.Conjugate(frame.Scrambler[pilot]);
        return [.. frame.PilotSubcarriers.Select(Descrambled)];
    }

    /// <summary>
    /// The frequency offset within half a subcarrier spacing, from the phase between the two frames (Moose's
    /// estimator).
    /// </summary>
    private double FractionalOffset(ReadOnlySpan<Complex> capture)
    {
        var correlation = Complex.Zero;
        for (var t = 0; t < frame.Length; t++)
        {
            correlation += capture[t + frame.Length] * Complex.Conjugate(capture[t]);
        }

        return correlation.Phase / (2 * Math.PI);
    }

    /// <summary>The first frame's subcarriers, after an offset of so many spacings is taken out.</summary>
    private Complex[] Spectrum(ReadOnlySpan<Complex> capture, double offset)
    {
        var spectrum = new Complex[frame.Length];
        var rotor = new Complex(Math.Sqrt(frame.Occupied) / frame.Length, 0);
        var step = frame.Advance(1, -offset);
        for (var t = 0; t < spectrum.Length; t++, rotor *= step)
        {
            spectrum[t] = capture[t] * rotor;
        }

        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        return spectrum;
    }

    /// <summary>Whole-subcarrier offsets, by how much power falls inside the occupied band under each.</summary>
    private IEnumerable<int> LikelyShifts(Complex[] spectrum)
    {
        var maxShift = (frame.Length - frame.Occupied) / 2;
        var edge = frame.Occupied / 2;
        var inBandPower = new double[(2 * maxShift) + 1];
        for (var i = 1; i < inBandPower.Length; i++)
        {
            var previous = i - 1 - maxShift;
            inBandPower[i] =
                inBandPower[i - 1]
                + spectrum[frame.Bin(previous + edge)].Power()
                - spectrum[frame.Bin(previous - edge)].Power();
        }

        return Enumerable
            .Range(-maxShift, inBandPower.Length)
            .OrderByDescending(shift => inBandPower[shift + maxShift])
            .Take(MaxOffsetsTried);
    }

    /// <summary>
    /// The delay in samples, or null without a lock. Pilots with the same chip differ only by the delay's phase,
    /// whatever the channels are: one transform tests every delay.
    /// </summary>
    private double? CoarseDelay(Complex[] pilots)
    {
        var correlationByDelay = new Complex[frame.Length];
        var variance = 0.0;
        for (var p = 0; p < pilots.Length; p++)
        {
            for (var q = p + frame.CodeLength; q < pilots.Length; q += frame.CodeLength)
            {
                var product = pilots[p] * Complex.Conjugate(pilots[q]);
                correlationByDelay[frame.Bin(frame.PilotSubcarriers[p] - frame.PilotSubcarriers[q])] += product;
                variance += product.Power() / 2;
            }
        }

        Fourier.Inverse(correlationByDelay, FourierOptions.NoScaling);
        var best = Enumerable.Range(0, correlationByDelay.Length).MaxBy(t => correlationByDelay[t].Real);
        var peak = correlationByDelay[best].Real;
        var isLocked = peak > LockThreshold * Math.Sqrt(variance);
        if (!isLocked)
        {
            return null;
        }

        // The vertex of the parabola through the peak and its neighbours.
        var before = correlationByDelay[frame.Bin(best - 1)].Real;
        var after = correlationByDelay[frame.Bin(best + 1)].Real;
        return best + ((after - before) / (2 * ((2 * peak) - before - after)));
    }

    /// <summary>Newton's method on the power of the chips summed over their repeats.</summary>
    private double RefineDelay(Complex[] pilots, double delay)
    {
        for (var iteration = 0; iteration < NewtonIterations; iteration++)
        {
            var slope = 0.0;
            var curvature = 0.0;
            for (var chip = 0; chip < frame.CodeLength; chip++)
            {
                var sum = Complex.Zero;
                var firstDerivative = Complex.Zero;
                var secondDerivative = Complex.Zero;
                for (var p = chip; p < pilots.Length; p += frame.CodeLength)
                {
                    var phaseSlope = new Complex(0, 2 * Math.PI * frame.PilotSubcarriers[p] / frame.Length);
                    var term = pilots[p] * frame.Advance(frame.PilotSubcarriers[p], delay);
                    sum += term;
                    firstDerivative += phaseSlope * term;
                    secondDerivative += phaseSlope * phaseSlope * term;
                }

                slope += (Complex.Conjugate(sum) * firstDerivative).Real;
                curvature += firstDerivative.Power() + (Complex.Conjugate(sum) * secondDerivative).Real;
            }

            if (curvature < 0)
            {
                delay -= Math.Clamp(slope / curvature, -MaxNewtonStepSamples, MaxNewtonStepSamples);
            }
        }

        return delay;
    }

    /// <summary>
    /// Each stream's channel, by correlating with its Walsh code, and the power left over for each pilot.
    /// </summary>
    private (Complex[] Channels, double Disturbance) Despread(Complex[] pilots, double delay)
    {
        var chips = new Complex[frame.CodeLength];
        var total = 0.0;
        for (var p = 0; p < pilots.Length; p++)
        {
            chips[p % chips.Length] += pilots[p] * frame.Advance(frame.PilotSubcarriers[p], delay) / pilots.Length;
            total += pilots[p].Power();
        }

        WalshTransform.Apply(chips);
        var channels = chips[..frame.StreamCount];
        var unexplained = total - (pilots.Length * channels.Sum(channel => channel.Power()));
        // The subtraction cannot resolve less than rounding, and a rate needs a disturbance above zero.
        return (channels, Math.Max(unexplained, 1e-14 * total) / (pilots.Length - channels.Length));
    }
}
