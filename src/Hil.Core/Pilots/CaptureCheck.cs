using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;
using Hil.Core.LinearAlgebra;

namespace Hil.Core.Pilots;

/// <summary>
/// Looks for clipping, bursts and changes in a capture of two pilot frames. Both hold the same signal, so their
/// difference must be steady noise. Thresholds without a stated source were chosen by judgement.
/// </summary>
internal static class CaptureCheck
{
    /// <summary>
    /// The lengths over which the difference is averaged: one for bursts, one for a weak, lasting change.
    /// </summary>
    private static readonly int[] BlockLengths = [64, 512];

    /// <summary>
    /// A block of n samples of noise exceeds the quiet ones by 1 + this / sqrt(n) less than once in 10^8.
    /// </summary>
    private const double BlockDeviations = 12;

    /// <summary>
    /// A difference below this share of the signal is let pass, since an oscillator's phase noise makes as much.
    /// </summary>
    private const double ToleratedShare = 0.03;

    /// <summary>No more than this many samples share the highest value by chance.</summary>
    private const int MaxAtPeakByChance = 7;

    /// <summary>The quiet level is that of the block which one in this many lies below.</summary>
    private const int QuietQuantileDivisor = 8;

    /// <summary>A block with more than this many times the signal's mean power is a burst.</summary>
    private const int BurstPowerRatio = 3;

    /// <summary>The share of the I and Q values that stop at a rail; 0 when there is none.</summary>
    public static double ClippedShare(ReadOnlySpan<Complex> capture)
    {
        var values = MemoryMarshal.Cast<Complex, double>(capture);
        return (double)(CountAtRail(values, 1) + CountAtRail(values, -1)) / values.Length;
    }

    /// <summary>How the two frames differ.</summary>
    public static FrameDifference Compare(ReadOnlySpan<Complex> first, ReadOnlySpan<Complex> second)
    {
        // The frequency offset turns the second frame as a whole.
        var difference = second.ToArray();
        ComplexSpans.AddScaled(difference, -ComplexMath.Unit(ComplexSpans.Inner(first, second)), first);
        var signal = Math.Min(MeanPower(first), MeanPower(second));
        var isSteady = Array.TrueForAll(BlockLengths, length => IsSteady(difference, length, ToleratedShare * signal));
        var hasBurst = !isSteady && !(HasEvenPower(first, signal) && HasEvenPower(second, signal));
        return new FrameDifference(MeanPower(difference) / 2, ToleratedShare * signal, isSteady, hasBurst);
    }

    private static double MeanPower(ReadOnlySpan<Complex> samples) =>
        ComplexSpans.Inner(samples, samples).Real / samples.Length;

    private static double[] SortedBlockPowers(ReadOnlySpan<Complex> samples, int length)
    {
        var powers = new double[samples.Length / length];
        for (var i = 0; i < powers.Length; i++)
        {
            powers[i] = MeanPower(samples.Slice(i * length, length));
        }

        Array.Sort(powers);
        return powers;
    }

    private static bool IsSteady(Complex[] difference, int length, double tolerated)
    {
        var powers = SortedBlockPowers(difference, length);
        var quiet = powers[powers.Length / QuietQuantileDivisor];
        return powers[^1] <= Math.Max(tolerated, quiet * (1 + (BlockDeviations / Math.Sqrt(length))));
    }

    private static bool HasEvenPower(ReadOnlySpan<Complex> frame, double signal) =>
        SortedBlockPowers(frame, BlockLengths[0])[^1] <= BurstPowerRatio * signal;

    /// <summary>
    /// The values that stop at the upper rail (sign 1) or the lower one (sign -1). A coarse converter repeats its
    /// highest value too, but less often than the one below.
    /// </summary>
    private static int CountAtRail(ReadOnlySpan<double> values, int sign)
    {
        var peak = sign > 0 ? TensorPrimitives.Max(values) : TensorPrimitives.Min(values);
        var atPeak = values.Count(peak);
        if (atPeak <= MaxAtPeakByChance || peak == 0)
        {
            return 0;
        }

        var secondHighest = double.NegativeInfinity;
        foreach (var value in values)
        {
            if (value != peak && sign * value >= 0)
            {
                secondHighest = Math.Max(secondHighest, sign * value);
            }
        }

        return atPeak > 2 * values.Count(sign * secondHighest) ? atPeak : 0;
    }
}
