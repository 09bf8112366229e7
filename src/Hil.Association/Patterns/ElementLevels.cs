using System.Numerics;
using Hil.Core.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Patterns;

/// <summary>
/// Turns amplitudes into drives by each element's measured response. Amplitude 0 is the level with the weakest
/// response, 1 the level with the strongest, and the rest lie on the chord between those two in the complex plane.
/// </summary>
internal sealed class ElementLevels
{
    private const int CoarseKnots = 16;

    private readonly SurfaceResponse _response;
    private readonly CurveEnds[] _extremes;
    private readonly Complex[] _offs;
    private readonly Complex[] _swings;

    public ElementLevels(SurfaceResponse response)
    {
        var known = new Dictionary<LevelCurve, CurveEnds>();
        _response = response;
        _extremes =
        [
            .. response.Curves.Select(curve =>
                known.TryGetValue(curve, out var ends) ? ends : known[curve] = Measure(curve)
            ),
        ];
        Chord = response with { Curves = Array.ConvertAll(_extremes, ends => ends.Chord) };
        _offs = [.. _extremes.Select((ends, n) => response.Feeder[n] * ends.Off)];
        _swings = [.. _extremes.Select((ends, n) => response.Feeder[n] * ends.Swing)];
    }

    /// <summary>The surface as it would be if every response lay on its chord. Its drives are amplitudes.</summary>
    public SurfaceResponse Chord { get; }

    /// <summary>What switching the element on adds to its weight, coupling aside.</summary>
    public Complex Swing(int element) => _swings[element];

    /// <summary>
    /// The weights of <see cref="Chord"/>, for inner loops. Without coupling they are written to the buffer.
    /// </summary>
    public Complex[] ChordWeights(ReadOnlySpan<double> amplitudes, Complex[] buffer)
    {
        if (Chord.Coupling is not null || Chord.SupplyFactor is not null)
        {
            return Chord.Weights(amplitudes);
        }

        for (var n = 0; n < buffer.Length; n++)
        {
            buffer[n] = _offs[n] + (amplitudes[n] * _swings[n]);
        }

        return buffer;
    }

    /// <summary>A drive's response as a complex amplitude: real where it lies on the chord.</summary>
    public Complex Amplitude(int element, double drive) =>
        _extremes[element] switch
        {
            { Swing: { Real: 0, Imaginary: 0 } } => 0,
            { IsStraight: true } ends => (drive - ends.OffDrive) / (ends.OnDrive - ends.OffDrive),
            var ends => (_response.Curves[element].At(drive) - ends.Off).TimesConjugate(ends.Swing)
                / ends.Swing.Power(),
        };

    public Pattern Switched(bool[] on) =>
        Pattern.Quantise(
            on.Select((isOn, n) => isOn ? _extremes[n].OnDrive : _extremes[n].OffDrive),
            _response.Surface.WireLevels
        );

    /// <summary>
    /// The drive whose response is nearest to an amplitude: on the surface's levels, or anywhere from 0 to 1.
    /// </summary>
    public double Drive(int element, Complex amplitude, bool onLevels)
    {
        var ends = _extremes[element];
        var curve = _response.Curves[element];
        var target = ends.Off + (amplitude * ends.Swing);
        var drive = ends.IsStraight
            ? ends.OffDrive + (Math.Clamp(amplitude.Real, 0, 1) * (ends.OnDrive - ends.OffDrive))
            : Nearest(curve, target);
        if (!onLevels || _response.Surface.Levels - 1 is not { } top)
        {
            return drive;
        }

        var below = Math.Floor(drive * top) / top;
        var above = Math.Ceiling(drive * top) / top;
        return (curve.At(above) - target).Power() < (curve.At(below) - target).Power() ? above : below;
    }

    // A curve may have a thousand knots: a coarse scan, a climb with halving strides, then the two segments at the best
    // knot.
    private static double Nearest(LevelCurve curve, Complex target)
    {
        var last = curve.Knots.Count - 1;
        var best = 0.0;
        var least = double.PositiveInfinity;
        void Try(double knot)
        {
            var drive = Math.Clamp(knot / last, 0, 1);
            if ((curve.At(drive) - target).Power() is var distance && distance < least)
            {
                best = drive * last;
                least = distance;
            }
        }

        var stride = (last + CoarseKnots - 1) / CoarseKnots;
        for (var knot = 0; knot < last + stride; knot += stride)
        {
            Try(knot);
        }

        while (stride > 1)
        {
            stride = (stride + 1) / 2;
            var from = Math.Round(best);
            Try(from - stride);
            Try(from + stride);
        }

        var centre = (int)Math.Round(best);
        for (var knot = Math.Max(centre - 1, 0); knot <= Math.Min(centre, last - 1); knot++)
        {
            var start = curve.At((double)knot / last);
            var segment = curve.At((knot + 1.0) / last) - start;
            Try(knot + Math.Clamp((target - start).TimesConjugate(segment).Real / (segment.Power() + 1e-200), 0, 1));
        }

        return best / last;
    }

    private CurveEnds Measure(LevelCurve curve)
    {
        var last = curve.Knots.Count - 1;
        var top = _response.Surface.WireLevels - 1.0;
        var off = 0.0;
        var on = 0.0;
        for (var knot = 1; knot <= last; knot++)
        {
            var drive = Math.Round(top * knot / last) / top;
            off = curve.At(drive).Power() < curve.At(off).Power() ? drive : off;
            on = curve.At(drive).Power() > curve.At(on).Power() ? drive : on;
        }

        // Levels of equal strength can still differ in phase.
        on = on == off && curve.At(1) != curve.At(0) ? 1 : on;
        return new CurveEnds(
            off,
            on,
            curve.At(off),
            curve.At(on) - curve.At(off),
            new LevelCurve([curve.At(off), curve.At(on)]),
            last == 1 || top == 1
        );
    }

    private sealed record CurveEnds(
        double OffDrive,
        double OnDrive,
        Complex Off,
        Complex Swing,
        LevelCurve Chord,
        bool IsStraight
    );
}
