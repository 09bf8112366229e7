using Hil.Core.Channels;
using Hil.Core.Surfaces;

namespace Hil.Association.Waves;

internal static class UnitWaves
{
    /// <summary>Keeps a wave that noise has put on the horizon from needing an infinite amplitude.</summary>
    private const double LeastCosine = 0.05;

    /// <summary>A wave of unit amplitude from the given direction cosines.</summary>
    public static Arrival From(double u, double v) =>
        new(1, u, v, Math.Sqrt(Math.Max(1 - (u * u) - (v * v), LeastCosine * LeastCosine)));

    /// <summary>
    /// Waves of unit amplitude at the elements, spread evenly over the direction cosines as echoes from all over the
    /// half space are. They lie half a beamwidth apart, so that together they make every field that can arrive.
    /// </summary>
    public static Arrival[] OverHalfSpace(Surface surface)
    {
        const int MostOnEachSide = 32;
        double[] Axis(double metres)
        {
            var wavelengths = metres / surface.Wavelength.Meters;
            var onEachSide = Math.Clamp((int)Math.Ceiling(2 * wavelengths), 3, MostOnEachSide);
            return [.. Enumerable.Range(-onEachSide, (2 * onEachSide) + 1).Select(i => (double)i / onEachSide)];
        }

        var alongY = Axis(surface.Aperture.Height);
        return
        [
            .. from u in Axis(surface.Aperture.Width)
            from v in alongY
            where (u * u) + (v * v) <= 1.001
            select new Arrival(1, u, v, 1),
        ];
    }
}
