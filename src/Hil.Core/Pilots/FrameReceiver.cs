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

    private const int MaxOffsetsTried = 48;

    /// <summary>Two frames: the second only gives the frequency offset.</summary>
    public int CaptureLength => 2 * frame.Length;

    /// <summary>Null when the frame is not in the capture.</summary>
    public FrameEstimate? Demodulate(ReadOnlySpan<Complex> capture)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capture.Length, CaptureLength, nameof(capture));
        var fraction = FractionalOffset(capture);
        var spectrum = Spectrum(capture, fraction);
        foreach (var shift in LikelyShifts(spectrum))
        {
            var pilots = frame
                .PilotSubcarriers.Select(
                    (f, p) => spectrum[frame.Bin(f + shift)] * Complex.Conjugate(frame.Scrambler[p])
                )
                .ToArray();
            if (CoarseDelay(pilots) is { } coarse)
            {
                var delay = RefineDelay(pilots, coarse);
                var (channels, disturbance) = Despread(pilots, delay);
                var data = Array.ConvertAll(frame.DataSubcarriers, f =>
                    spectrum[frame.Bin(f + shift)] * frame.Advance(f, delay)
                );
                return new FrameEstimate(
                    channels,
                    disturbance,
                    data,
                    (delay + frame.Length) % frame.Length,
                    shift + fraction
                );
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

    private double FractionalOffset(ReadOnlySpan<Complex> capture)
    {
        var turn = Complex.Zero;
        for (var t = 0; t < frame.Length; t++)
        {
            turn += capture[t + frame.Length] * Complex.Conjugate(capture[t]);
        }

        return turn.Phase / (2 * Math.PI);
    }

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
        var reach = (frame.Length - frame.Occupied) / 2;
        var edge = frame.Occupied / 2;
        var gained = new double[(2 * reach) + 1];
        for (var i = 1; i < gained.Length; i++)
        {
            var previous = i - 1 - reach;
            gained[i] =
                gained[i - 1]
                + spectrum[frame.Bin(previous + edge)].Power()
                - spectrum[frame.Bin(previous - edge)].Power();
        }

        return Enumerable
            .Range(-reach, gained.Length)
            .OrderByDescending(shift => gained[shift + reach])
            .Take(MaxOffsetsTried);
    }

    /// <summary>
    /// Pilots with the same chip differ only by the delay's phase, whatever the channels are: one transform tests every
    /// delay.
    /// </summary>
    private double? CoarseDelay(Complex[] pilots)
    {
        var agreement = new Complex[frame.Length];
        var variance = 0.0;
        for (var p = 0; p < pilots.Length; p++)
        {
            for (var q = p + frame.CodeLength; q < pilots.Length; q += frame.CodeLength)
            {
                var product = pilots[p] * Complex.Conjugate(pilots[q]);
                agreement[frame.Bin(frame.PilotSubcarriers[p] - frame.PilotSubcarriers[q])] += product;
                variance += product.Power() / 2;
            }
        }

        Fourier.Inverse(agreement, FourierOptions.NoScaling);
        var best = Enumerable.Range(0, agreement.Length).MaxBy(t => agreement[t].Real);
        var before = agreement[frame.Bin(best - 1)].Real;
        var peak = agreement[best].Real;
        var after = agreement[frame.Bin(best + 1)].Real;
        return peak > LockThreshold * Math.Sqrt(variance)
            ? best + ((after - before) / (2 * ((2 * peak) - before - after)))
            : null;
    }

    /// <summary>Newton's method on the power of the chips summed over their repeats.</summary>
    private double RefineDelay(Complex[] pilots, double delay)
    {
        for (var iteration = 0; iteration < 3; iteration++)
        {
            double slope = 0,
                curvature = 0;
            for (var chip = 0; chip < frame.CodeLength; chip++)
            {
                Complex sum = 0,
                    first = 0,
                    second = 0;
                for (var p = chip; p < pilots.Length; p += frame.CodeLength)
                {
                    var rate = new Complex(0, 2 * Math.PI * frame.PilotSubcarriers[p] / frame.Length);
                    var term = pilots[p] * frame.Advance(frame.PilotSubcarriers[p], delay);
                    sum = sum + term;
                    first = first + (rate * term);
                    second = second + (rate * rate * term);
                }

                slope += (Complex.Conjugate(sum) * first).Real;
                curvature += first.Power() + (Complex.Conjugate(sum) * second).Real;
            }

            delay -= curvature < 0 ? Math.Clamp(slope / curvature, -0.5, 0.5) : 0;
        }

        return delay;
    }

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
