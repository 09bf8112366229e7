using static System.FormattableString;

namespace Hil.SimulatedDevices.Turntables;

/// <summary>A value for each of the two axes, in degrees.</summary>
internal readonly record struct AxisPoint(double X, double Y)
{
    public double Length => double.Hypot(X, Y);

    public static AxisPoint operator +(AxisPoint a, AxisPoint b) => new(a.X + b.X, a.Y + b.Y);

    public static AxisPoint operator -(AxisPoint a, AxisPoint b) => new(a.X - b.X, a.Y - b.Y);

    public static AxisPoint operator *(AxisPoint a, double factor) => new(a.X * factor, a.Y * factor);

    /// <summary>As a status report has it, with a Z axis that never moves.</summary>
    public override string ToString() => Invariant($"{X:F3},{Y:F3},0.000");
}
