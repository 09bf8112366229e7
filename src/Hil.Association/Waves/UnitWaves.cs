using Hil.Core.Channels;
using Hil.Core.Surfaces;

namespace Hil.Association.Waves;

/// <summary>Makes plane waves of unit amplitude from direction cosines.</summary>
internal static class UnitWaves
{
    /// <summary>
    /// A floor on cos(theta), chosen by judgement. It keeps a wave that noise has put on the horizon from needing an
    /// infinite amplitude.
    /// </summary>
    private const double MinCosine = 0.05;

    /// <summary>Limits on the directions to each side of broadside, along one axis. Chosen by judgement.</summary>
    private const int MinPerSide = 3;
    private const int MaxPerSide = 32;

    /// <summary>u^2 + v^2 at the horizon, with room for rounding.</summary>
    private const double HorizonSquared = 1.001;

    /// <summary>The wave from the given direction cosines.</summary>
    public static Arrival From(double u, double v)
    {
        var cosineSquared = Math.Max(1 - (u * u) - (v * v), MinCosine * MinCosine);
        return new Arrival(1, u, v, Math.Sqrt(cosineSquared));
    }

    /// <summary>
    /// Waves of unit amplitude at the elements, spread evenly over the direction cosines as echoes from all over the
    /// half space are. They lie half a beamwidth apart, so that together they make every field that can arrive.
    /// </summary>
    public static Arrival[] OverHalfSpace(Surface surface)
    {
        double[] Axis(double apertureMetres)
        {
            var wavelengths = apertureMetres / surface.Wavelength.Meters;
            var perSide = Math.Clamp((int)Math.Ceiling(2 * wavelengths), MinPerSide, MaxPerSide);
            return [.. Enumerable.Range(-perSide, (2 * perSide) + 1).Select(i => (double)i / perSide)];
        }

        var alongY = Axis(surface.Aperture.Height);
        var waves =
            from u in Axis(surface.Aperture.Width)
            from v in alongY
            where IsVisible(u, v)
            select new Arrival(1, u, v, 1);
        return [.. waves];
    }

    /// <summary>Whether the direction cosines lie within the horizon.</summary>
    public static bool IsVisible(double u, double v) => (u * u) + (v * v) <= HorizonSquared;
}
