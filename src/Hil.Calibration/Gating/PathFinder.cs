using Hil.Calibration.Measurements;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Calibration.Gating;

/// <summary>Finds the direct path in a delay profile, and says whether a gate suits it.</summary>
internal sealed class PathFinder
{
    // A peak is a path within 20 dB of the strongest, which keeps out the Hann window's sidelobes at -31 dB.
    private const double WeakestShare = 0.01;

    // Noise in one trace exceeds 20 times its median at one delay in a million.
    private const double PeakOverMedian = 20;

    // An edge of the gate counts as cutting a response that is within 15 dB of the direct path there.
    private const double CutShare = 0.03;

    // A Hann window spreads one path over this many resolutions to each side.
    private const double MainLobeResolutions = 2;

    private readonly EvenSweep _sweep;
    private readonly IReadOnlyList<double> _powers;
    private readonly int[] _peaks;

    public PathFinder(EvenSweep sweep, DelayProfile profile)
    {
        _sweep = sweep;
        _powers = profile.SurfacePowers;
        var least = Math.Max(WeakestShare * _powers.Max(), PeakOverMedian * _powers.Median());
        bool IsPeak(int bin) =>
            _powers[bin] > least && _powers[bin] > PowerAt(bin - 1) && _powers[bin] >= PowerAt(bin + 1);
        _peaks = [.. Enumerable.Range(0, _powers.Count).Where(IsPeak)];
    }

    public bool HasPath => _peaks.Length > 0;

    public double DirectSeconds => DelayOf(DirectBin);

    private double BinSeconds => _sweep.AliasFreeSeconds / _powers.Count;

    // Long cables wrap the delays around, so the first path is the one that follows the longest gap.
    private int DirectBin
    {
        get
        {
            int GapBefore(int index) =>
                index == 0 ? _peaks[0] + _powers.Count - _peaks[^1] : _peaks[index] - _peaks[index - 1];
            return _peaks[Enumerable.Range(0, _peaks.Length).MaxBy(GapBefore)];
        }
    }

    public IEnumerable<string> Warnings(double centreSeconds, GateShape shape)
    {
        if (!HasPath)
        {
            yield break;
        }

        var direct = EvenSweep.Nanoseconds(centreSeconds + _sweep.Separation(DirectSeconds, centreSeconds));
        if (Math.Abs(_sweep.Separation(DirectSeconds, centreSeconds)) > shape.PassSeconds)
        {
            yield return $"The first path arrives at {direct}, "
                + $"and the time gate passes only {EvenSweep.Nanoseconds(centreSeconds - shape.PassSeconds)} "
                + $"to {EvenSweep.Nanoseconds(centreSeconds + shape.PassSeconds)} unchanged. "
                + "If that is the direct path, move or widen the gate.";
            yield break;
        }

        var strongest = _peaks.MaxBy(bin => _powers[bin]);
        var strongestOffset = _sweep.Separation(DelayOf(strongest), centreSeconds);
        if (Math.Abs(strongestOffset) > shape.PassSeconds)
        {
            var excessDb = Decibels.OfPower(_powers[strongest] / _powers[DirectBin]);
            var strongestDelay = EvenSweep.Nanoseconds(centreSeconds + strongestOffset);
            yield return $"The time gate keeps the first path, at {direct}, and not the strongest, "
                + Invariant($"which is {excessDb:0.0} dB stronger at {strongestDelay}. ")
                + "If that one is the direct path, give the gate's start and stop.";
        }

        if (IsCut(centreSeconds, shape))
        {
            yield return "An edge of the time gate cuts through a response: "
                + $"an echo is too close to the direct path at {direct}, "
                + "or the surface rings for longer than the gate. Change the gate's width, or sweep a wider span.";
        }
    }

    // The share of a path's peak that a Hann window puts at an offset x, in resolutions: (sinc x / (1 - x^2))^2.
    private static double WindowShare(double resolutions)
    {
        var amplitude = Trig.Sinc(resolutions) + ((Trig.Sinc(resolutions - 1) + Trig.Sinc(resolutions + 1)) / 2);
        return Math.Abs(resolutions) < MainLobeResolutions ? amplitude * amplitude : 0;
    }

    private bool IsCut(double centreSeconds, GateShape shape)
    {
        var directPower = _powers[DirectBin];
        var directSeconds = DirectSeconds;
        bool IsOnEdge(double seconds)
        {
            var offset = Math.Abs(_sweep.Separation(seconds, centreSeconds));
            return offset > shape.PassSeconds && offset < shape.StopSeconds;
        }

        bool ExceedsDirectPathAt(double seconds)
        {
            var own = WindowShare(_sweep.Separation(seconds, directSeconds) / _sweep.ResolutionSeconds);
            var share = PowerAt((int)Math.Round(seconds / BinSeconds)) / directPower;
            return share - own > CutShare;
        }

        var halfWidth = (shape.PassSeconds + shape.StopSeconds) / 2;
        return _peaks.Select(DelayOf).Any(IsOnEdge)
            || ExceedsDirectPathAt(centreSeconds - halfWidth)
            || ExceedsDirectPathAt(centreSeconds + halfWidth);
    }

    private double PowerAt(int bin) => _powers[Euclid.Modulus(bin, _powers.Count)];

    // The vertex of the parabola through the peak and its neighbours.
    private double DelayOf(int bin)
    {
        var before = PowerAt(bin - 1);
        var after = PowerAt(bin + 1);
        return (bin + ((before - after) / (2 * (before + after - (2 * _powers[bin]))))) * BinSeconds;
    }
}
