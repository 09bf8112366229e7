using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
    /// <summary>The knots that the search for the nearest drive tries first. Chosen by judgement.</summary>
    private const int CoarseKnots = 16;

    private readonly SurfaceResponse _response;
    private readonly CurveEnds[] _ends;
    private readonly Complex[] _offWeights;
    private readonly Complex[] _swings;

    public ElementLevels(SurfaceResponse response)
    {
        var endsByCurve = new Dictionary<LevelCurve, CurveEnds>();
        CurveEnds EndsOf(LevelCurve curve)
        {
            if (!endsByCurve.TryGetValue(curve, out var ends))
            {
                ends = FindEnds(curve);
                endsByCurve[curve] = ends;
            }

            return ends;
        }

        _response = response;
        _ends = [.. response.Curves.Select(EndsOf)];
        Chord = response with { Curves = Array.ConvertAll(_ends, ends => ends.Chord) };
        _offWeights = [.. _ends.Select((ends, n) => response.Feeder[n] * ends.Off)];
        _swings = [.. _ends.Select((ends, n) => response.Feeder[n] * ends.Swing)];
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

        // Each complex number is one vector.
        var weights = MemoryMarshal.Cast<Complex, Vector128<double>>(buffer.AsSpan());
        var offWeights = MemoryMarshal.Cast<Complex, Vector128<double>>(_offWeights.AsSpan());
        var swings = MemoryMarshal.Cast<Complex, Vector128<double>>(_swings.AsSpan());
        for (var n = 0; n < weights.Length; n++)
        {
            weights[n] = offWeights[n] + (amplitudes[n] * swings[n]);
        }

        return buffer;
    }

    /// <summary>A drive's response as a complex amplitude: real where it lies on the chord.</summary>
    public Complex Amplitude(int element, double drive) =>
        _ends[element] switch
        {
            { Swing: { Real: 0, Imaginary: 0 } } => 0,
            { IsStraight: true } ends => (drive - ends.OffDrive) / (ends.OnDrive - ends.OffDrive),
            var ends => (_response.Curves[element].At(drive) - ends.Off).TimesConjugate(ends.Swing)
                / ends.Swing.Power(),
        };

    /// <summary>The pattern with each element at its strongest level if it is on, and else at its weakest.</summary>
    public Pattern Switched(bool[] on) =>
        Pattern.Quantise(
            on.Select((isOn, n) => isOn ? _ends[n].OnDrive : _ends[n].OffDrive),
            _response.Surface.WireLevels
        );

    /// <summary>
    /// The drive whose response is nearest to an amplitude: on the surface's levels, or anywhere from 0 to 1.
    /// </summary>
    public double Drive(int element, Complex amplitude, bool onLevels)
    {
        var ends = _ends[element];
        var curve = _response.Curves[element];
        var target = ends.Off + (amplitude * ends.Swing);
        var drive = ends.IsStraight
            ? ends.OffDrive + (Math.Clamp(amplitude.Real, 0, 1) * (ends.OnDrive - ends.OffDrive))
            : NearestDrive(curve, target);
        if (!onLevels || _response.Surface.Levels - 1 is not { } topLevel)
        {
            return drive;
        }

        var below = Math.Floor(drive * topLevel) / topLevel;
        var above = Math.Ceiling(drive * topLevel) / topLevel;
        return (curve.At(above) - target).Power() < (curve.At(below) - target).Power() ? above : below;
    }

    // A curve may have a thousand knots: a coarse scan, a climb with halving strides, then the two segments at the best
    // knot.
    private static double NearestDrive(LevelCurve curve, Complex target)
    {
        var lastKnot = curve.Knots.Count - 1;
        var bestKnot = 0.0;
        var leastDistance = double.PositiveInfinity;
        void Try(double knot)
        {
            var drive = Math.Clamp(knot / lastKnot, 0, 1);
            var distance = (curve.At(drive) - target).Power();
            if (distance < leastDistance)
            {
                bestKnot = drive * lastKnot;
                leastDistance = distance;
            }
        }

        var stride = (lastKnot + CoarseKnots - 1) / CoarseKnots;
        for (var knot = 0; knot < lastKnot + stride; knot += stride)
        {
            Try(knot);
        }

        while (stride > 1)
        {
            stride = (stride + 1) / 2;
            var from = Math.Round(bestKnot);
            Try(from - stride);
            Try(from + stride);
        }

        var centre = (int)Math.Round(bestKnot);
        for (var knot = Math.Max(centre - 1, 0); knot <= Math.Min(centre, lastKnot - 1); knot++)
        {
            var start = curve.At((double)knot / lastKnot);
            var segment = curve.At((knot + 1.0) / lastKnot) - start;
            var projection = (target - start).TimesConjugate(segment).Real / (segment.Power() + 1e-200);
            Try(knot + Math.Clamp(projection, 0, 1));
        }

        return bestKnot / lastKnot;
    }

    private CurveEnds FindEnds(LevelCurve curve)
    {
        var lastKnot = curve.Knots.Count - 1;
        var topLevel = _response.Surface.WireLevels - 1.0;
        var off = 0.0;
        var on = 0.0;
        for (var knot = 1; knot <= lastKnot; knot++)
        {
            var drive = Math.Round(topLevel * knot / lastKnot) / topLevel;
            off = curve.At(drive).Power() < curve.At(off).Power() ? drive : off;
            on = curve.At(drive).Power() > curve.At(on).Power() ? drive : on;
        }

        // Levels of equal strength can still differ in phase.
        if (on == off && curve.At(1) != curve.At(0))
        {
            on = 1;
        }

        return new CurveEnds(
            off,
            on,
            curve.At(off),
            curve.At(on) - curve.At(off),
            new LevelCurve([curve.At(off), curve.At(on)]),
            IsStraight: lastKnot == 1 || topLevel == 1
        );
    }

    /// <summary>
    /// A level curve's weakest and strongest drive, its response at the weakest, and the change between the two. The
    /// curve is straight when every level lies on its chord.
    /// </summary>
    private sealed record CurveEnds(
        double OffDrive,
        double OnDrive,
        Complex Off,
        Complex Swing,
        LevelCurve Chord,
        bool IsStraight
    );
}
