namespace Hil.Core.Scenarios;

/// <summary>
/// Plain SI coordinates for the kernels. System.Numerics.Vector3 is single precision, too coarse for a carrier's phase.
/// </summary>
internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public double Length => Math.Sqrt((X * X) + (Y * Y) + (Z * Z));

    /// <summary>x, y or z for axis 0, 1 or 2.</summary>
    public double this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            _ => Z,
        };

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator *(Vector3D a, double scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

    public static Vector3D From(Position p) => new(p.X.Meters, p.Y.Meters, p.Z.Meters);

    public static Vector3D From(Velocity v) => new(v.X.MetersPerSecond, v.Y.MetersPerSecond, v.Z.MetersPerSecond);

    public static Vector3D Mean(Vector3D[] points) => points.Aggregate((a, b) => a + b) * (1.0 / points.Length);

    /// <summary>The unit vector at theta from +z and phi from +x toward +y, both in radians.</summary>
    public static Vector3D FromAngles(double theta, double phi) =>
        new(Math.Sin(theta) * Math.Cos(phi), Math.Sin(theta) * Math.Sin(phi), Math.Cos(theta));

    public double Dot(Vector3D other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Vector3D Cross(Vector3D other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public Vector3D Unit() => this * (1 / Length);

    public Position ToPosition() => Position.FromMeters(X, Y, Z);
}
