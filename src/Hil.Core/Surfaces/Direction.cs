using UnitsNet;

namespace Hil.Core.Surfaces;

/// <summary>Where a source lies, seen from a surface: theta from its normal, phi from +x toward +y.</summary>
public readonly record struct Direction(Angle Theta, Angle Phi)
{
    /// <summary>Along the surface's normal.</summary>
    public static Direction Broadside { get; } = FromDegrees(0, 0);

    /// <summary>The direction cosine along x.</summary>
    public double U => Math.Sin(Theta.Radians) * Math.Cos(Phi.Radians);

    /// <summary>The direction cosine along y.</summary>
    public double V => Math.Sin(Theta.Radians) * Math.Sin(Phi.Radians);

    /// <summary>The direction with these angles in degrees.</summary>
    public static Direction FromDegrees(double theta, double phi) =>
        new(Angle.FromDegrees(theta), Angle.FromDegrees(phi));

    /// <summary>
    /// Azimuth turns from the normal toward +x, and elevation then toward +y: u = cos(el) sin(az), v = sin(el).
    /// </summary>
    public static Direction FromAzimuthElevation(double azimuthDegrees, double elevationDegrees)
    {
        var (sinAzimuth, cosAzimuth) = Math.SinCos(double.DegreesToRadians(azimuthDegrees));
        var (sinElevation, cosElevation) = Math.SinCos(double.DegreesToRadians(elevationDegrees));
        var u = cosElevation * sinAzimuth;
        var theta = Math.Atan2(double.Hypot(u, sinElevation), cosElevation * cosAzimuth);
        return FromDegrees(double.RadiansToDegrees(theta), double.RadiansToDegrees(Math.Atan2(sinElevation, u)));
    }

    /// <summary>
    /// The direction in front of the surface with u = sin(theta) cos(phi) and v = sin(theta) sin(phi).
    /// </summary>
    public static Direction FromCosines(double u, double v) =>
        FromDegrees(
            double.RadiansToDegrees(Math.Asin(Math.Min(1, double.Hypot(u, v)))),
            double.RadiansToDegrees(Math.Atan2(v, u))
        );
}
