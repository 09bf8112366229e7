using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Kernels;
using Hil.Core.Pilots;

namespace Hil.Bench.Soundings;

/// <summary>Demodulates one receiver's captures, and tells which must not be used.</summary>
internal sealed class CaptureScreen(PilotFrame frame)
{
    /// <summary>
    /// A capture is suspect if its noise is this many times the last one's, after allowing for the pattern.
    /// </summary>
    private const double NoiseJump = 5;

    private const int RememberedCaptures = 16;

    private readonly FrameReceiver _demodulator = new(frame);
    private readonly Queue<ulong> _hashes = new();
    private Levels? _last;

    /// <summary>Whether a capture has shown a disturbance that repeats with the frame, and so is not noise.</summary>
    public bool SawDistortion { get; private set; }

    public int CaptureLength => _demodulator.CaptureLength;

    /// <summary>The power in the occupied band.</summary>
    public double BandPower(Complex[] samples) => _demodulator.BandPower(samples);

    /// <summary>The checks that need no pilots.</summary>
    public CaptureFault? Damage(Complex[] samples) => Damage(samples, Difference(samples));

    /// <summary>What the capture says, which is null without pilots, and its fault if it has one.</summary>
    /// <param name="drive">The pattern's sum of squared levels, with which the elements' noise grows.</param>
    public (FrameEstimate? Heard, CaptureFault? Fault) Read(Complex[] samples, double drive)
    {
        var difference = Difference(samples);
        if (Damage(samples, difference) is { } damage)
        {
            return (null, damage);
        }

        var heard = _demodulator.Demodulate(samples);
        if (heard is null && _demodulator.Demodulate(Array.ConvertAll(samples, Complex.Conjugate)) is not null)
        {
            return (null, CaptureFault.Inverted);
        }

        // Samples lost between the frames spoil all of the second, and leave the first as it was.
        var noise = PilotFrame.OccupiedShare * difference.Noise;
        if (noise > Math.Max(difference.Tolerated, 2 * heard?.Disturbance ?? double.PositiveInfinity))
        {
            return (null, CaptureFault.FramesDisagree);
        }

        SawDistortion |= heard?.Disturbance > Math.Max(difference.Tolerated, 10 * noise);
        var signal = heard?.Channels.Sum(channel => channel.Power()) ?? 0;
        var levels = new Levels(heard?.Disturbance ?? BandPower(samples), signal, drive);
        var isNoisy = _last is { } last && levels.Disturbance > NoiseJump * last.MostDisturbanceFor(levels);
        var lostPilots = heard is null && _last?.Signal > 0;
        if (isNoisy || lostPilots)
        {
            return (heard, CaptureFault.Noisy);
        }

        _last = levels;
        return (heard, null);
    }

    /// <summary>Takes the next capture's noise as the usual one.</summary>
    public void ForgetNoise() => _last = null;

    private FrameDifference Difference(Complex[] samples) =>
        CaptureCheck.Compare(samples.AsSpan(0, frame.Length), samples.AsSpan(frame.Length, frame.Length));

    private CaptureFault? Damage(Complex[] samples, FrameDifference difference)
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
        var isRepeat = _hashes.Contains(hash) && samples.AsSpan().ContainsAnyExcept(Complex.Zero);
        _hashes.Enqueue(hash);
        if (_hashes.Count > RememberedCaptures)
        {
            _hashes.Dequeue();
        }

        return isRepeat;
    }

    private readonly record struct Levels(double Disturbance, double Signal, double Drive)
    {
        /// <summary>
        /// Disturbance is fixed, or grows with the signal, or with the drive. This allows for the worst.
        /// </summary>
        public double MostDisturbanceFor(Levels other) =>
            Signal > 0 && Drive > 0
                ? Disturbance * Math.Max(1, Math.Max(other.Signal / Signal, other.Drive / Drive))
                : double.PositiveInfinity;
    }
}
