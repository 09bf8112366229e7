namespace Hil.Core.Surfaces;

/// <summary>Converts between a direction and the angles of a turntable's two axes, in degrees.</summary>
internal static class TableAxes
{
    public static (double First, double Second) AxesOf(this TableMount mount, Direction direction)
    {
        if (mount == TableMount.ThetaPhi)
        {
            return (direction.Theta.Degrees, direction.Phi.Degrees);
        }

        var azimuth = Math.Atan2(direction.U, Math.Cos(direction.Theta.Radians));
        return (double.RadiansToDegrees(azimuth), double.RadiansToDegrees(Math.Asin(direction.V)));
    }

    public static Direction DirectionAt(this TableMount mount, double first, double second) =>
        mount == TableMount.ThetaPhi
            ? Direction.FromDegrees(first, second)
            : Direction.FromAzimuthElevation(first, second);

    public static (string First, string Second) AxisNames(this TableMount mount) =>
        mount == TableMount.ThetaPhi ? ("theta", "phi") : ("azimuth", "elevation");
}
