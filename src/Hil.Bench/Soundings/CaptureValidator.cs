using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;
using Hil.Core.Pilots;

namespace Hil.Bench.Soundings;

/// <summary>Demodulates one receiver's captures, and tells which must not be used.</summary>
internal sealed class CaptureValidator(PilotFrame frame)
{
    /// <summary>
    /// A capture is suspect if its noise is this many times the last one's, after allowing for the pattern.
    /// </summary>
    private const double NoiseJump = 5;

    // The noise is estimated twice: from the difference of the two frames, and from what the pilots leave unexplained.
    // These say how far one may exceed the other. They and the factor above were chosen by judgement.
    private const double MostDifferenceOverDisturbance = 2;
    private const double MostDisturbanceOverDifference = 10;

    private const int RememberedCaptures = 16;

    private readonly FrameReceiver _demodulator = new(frame);
    private readonly Queue<ulong> _recentHashes = new();
    private CapturePowers? _lastGood;

    /// <summary>Whether a capture has shown a disturbance that repeats with the frame, and so is not noise.</summary>
    public bool SawDistortion { get; private set; }

    public int CaptureLength => _demodulator.CaptureLength;

    /// <summary>The power in the occupied band.</summary>
    public double BandPower(Complex[] samples) => _demodulator.BandPower(samples);

    /// <summary>The first fault that can be seen without pilots; null if there is none.</summary>
    public CaptureFault? FindDamage(Complex[] samples) => FindDamage(samples, CompareFrames(samples));

    /// <summary>What the capture says, which is null without pilots, and its fault if it has one.</summary>
    /// <param name="drive">The pattern's sum of squared levels, with which the elements' noise grows.</param>
    public (FrameEstimate? Estimate, CaptureFault? Fault) Read(Complex[] samples, double drive)
    {
        var difference = CompareFrames(samples);
        if (FindDamage(samples, difference) is { } damage)
        {
            return (null, damage);
        }

        var estimate = _demodulator.Demodulate(samples);
        if (estimate is null && _demodulator.Demodulate(Array.ConvertAll(samples, Complex.Conjugate)) is not null)
        {
            return (null, CaptureFault.Inverted);
        }

        // Samples lost between the frames spoil all of the second, and leave the first as it was.
        var noise = PilotFrame.OccupiedShare * difference.Noise;
        var mostNoise = (MostDifferenceOverDisturbance * estimate?.Disturbance) ?? double.PositiveInfinity;
        if (noise > Math.Max(difference.Tolerated, mostNoise))
        {
            return (null, CaptureFault.FramesDisagree);
        }

        SawDistortion |= estimate?.Disturbance > Math.Max(difference.Tolerated, MostDisturbanceOverDifference * noise);
        var signal = estimate?.Channels.Sum(channel => channel.Power()) ?? 0;
        var powers = new CapturePowers(estimate?.Disturbance ?? BandPower(samples), signal, drive);
        var isNoisy = _lastGood is { } last && powers.Disturbance > NoiseJump * last.MostDisturbanceFor(powers);
        var lostPilots = estimate is null && _lastGood?.Signal > 0;
        if (isNoisy || lostPilots)
        {
            return (estimate, CaptureFault.Noisy);
        }

        _lastGood = powers;
        return (estimate, null);
    }

    /// <summary>Takes the next capture's noise as the usual one.</summary>
    public void ForgetNoise() => _lastGood = null;

    private FrameDifference CompareFrames(Complex[] samples) =>
        CaptureCheck.Compare(samples.AsSpan(0, frame.Length), samples.AsSpan(frame.Length, frame.Length));

    private CaptureFault? FindDamage(Complex[] samples, FrameDifference difference)
    {
        if (IsRepeat(samples))
        {
            return CaptureFault.Stale;
        }

        if (difference.HasBurst)
        {
            return CaptureFault.Burst;
        }

        if (CaptureCheck.ClippedShare(samples) > 0)
        {
            return CaptureFault.Clipped;
        }

        return difference.IsSteady ? null : CaptureFault.FramesDisagree;
    }

    private bool IsRepeat(Complex[] samples)
    {
        var hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(samples.AsSpan()));
        var isRepeat = _recentHashes.Contains(hash) && samples.AsSpan().ContainsAnyExcept(Complex.Zero);
        _recentHashes.Enqueue(hash);
        if (_recentHashes.Count > RememberedCaptures)
        {
            _recentHashes.Dequeue();
        }

        return isRepeat;
    }

    private readonly record struct CapturePowers(double Disturbance, double Signal, double Drive)
    {
        /// <summary>
        /// The disturbance to expect of the other capture at most. It may be fixed, or grow with the signal, or grow
        /// with the drive.
        /// </summary>
        public double MostDisturbanceFor(CapturePowers other) =>
            Signal > 0 && Drive > 0
                ? Disturbance * Math.Max(1, Math.Max(other.Signal / Signal, other.Drive / Drive))
                : double.PositiveInfinity;
    }
}
