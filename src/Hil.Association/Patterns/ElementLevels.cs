using System.Numerics;
using Hil.Association.Kernels;
using Hil.Core.Responses;
using Hil.Core.Surfaces;

namespace Hil.Association.Patterns;

/// <summary>
/// Turns amplitudes into drives by each element's measured response. Amplitude 0 is the level with the weakest response,
/// 1 the level with the strongest, and the rest lie on the line between those two in the complex plane.
/// </summary>
internal sealed class ElementLevels
{
    private readonly SurfaceResponse _response;
    private readonly Extremes[] _extremes;

    public ElementLevels(SurfaceResponse response)
    {
        _response = response;
        _extremes = new Extremes[response.Curves.Count];
        for (var n = 0; n < _extremes.Length; n++)
        {
            _extremes[n] = n > 0 && response.Curves[n] == response.Curves[n - 1] ? _extremes[n - 1] : Measure(response.Curves[n]);
        }
    }

    /// <summary>What switching the element on adds to its weight, coupling aside.</summary>
    public Complex Swing(int element) => _response.Feeder[element] * (_extremes[element].On - _extremes[element].Off);

    public Pattern Switched(bool[] on) => Pattern.Quantise(on.Select((isOn, n) => isOn ? _extremes[n].OnDrive : _extremes[n].OffDrive), _response.Surface.WireLevels);

    /// <summary>Replaces each amplitude by the drive whose response is nearest: on the surface's levels, or anywhere.</summary>
    public void ToDrives(Span<double> amplitudes, bool onLevels)
    {
        var levels = onLevels ? _response.Surface.Levels : null;
        for (var n = 0; n < amplitudes.Length; n++)
        {
            ref readonly var ends = ref _extremes[n];
            amplitudes[n] = ends.IsStraight
                ? Round(ends.OffDrive + (amplitudes[n] * (ends.OnDrive - ends.OffDrive)), levels)
                : Nearest(_response.Curves[n], ends.Off + (amplitudes[n] * (ends.On - ends.Off)), levels);
        }
    }

    private static double Round(double drive, int? levels) => levels is { } count ? Math.Round(drive * (count - 1)) / (count - 1) : drive;

    private static double Nearest(LevelCurve curve, Complex target, int? levels)
    {
        var (knots, best, least) = (curve.Knots, 0.0, double.PositiveInfinity);
        for (var i = 0; i + 1 < knots.Count; i++)
        {
            var chord = knots[i + 1] - knots[i];
            var share = chord == Complex.Zero ? 0 : Math.Clamp((target - knots[i]).TimesConjugate(chord).Real / chord.Norm(), 0, 1);
            var drive = Round((i + share) / (knots.Count - 1), levels);
            if ((curve.At(drive) - target).Norm() is var distance && distance < least)
            {
                (best, least) = (drive, distance);
            }
        }

        return best;
    }

    private Extremes Measure(LevelCurve curve)
    {
        var (count, off, on) = (curve.Knots.Count, 0.0, 0.0);
        for (var i = 1; i < count; i++)
        {
            var drive = Round(i / (count - 1.0), _response.Surface.Levels);
            off = curve.At(drive).Norm() < curve.At(off).Norm() ? drive : off;
            on = curve.At(drive).Norm() > curve.At(on).Norm() ? drive : on;
        }

        // Levels of equal strength can still differ in phase.
        on = on == off && curve.At(1) != curve.At(0) ? 1 : on;
        return new Extremes(off, on, curve.At(off), curve.At(on), count == 2);
    }

    private readonly record struct Extremes(double OffDrive, double OnDrive, Complex Off, Complex On, bool IsStraight);
}
