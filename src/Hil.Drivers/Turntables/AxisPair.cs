using static System.FormattableString;

namespace Hil.Drivers.Turntables;

/// <summary>A value for each of a table's two axes, in degrees.</summary>
internal readonly record struct AxisPair(double X, double Y)
{
    public static AxisPair operator +(AxisPair a, AxisPair b) => new(a.X + b.X, a.Y + b.Y);

    public static AxisPair operator -(AxisPair a, AxisPair b) => new(a.X - b.X, a.Y - b.Y);

    public double DistanceTo(AxisPair other) => double.Hypot(X - other.X, Y - other.Y);

    public bool IsNear(AxisPair other, double tolerance) => IsBetween(other, other, tolerance);

    /// <summary>Whether each axis lies between its two ends.</summary>
    public bool IsBetween(AxisPair a, AxisPair b, double tolerance) =>
        X >= Math.Min(a.X, b.X) - tolerance
        && X <= Math.Max(a.X, b.X) + tolerance
        && Y >= Math.Min(a.Y, b.Y) - tolerance
        && Y <= Math.Max(a.Y, b.Y) + tolerance;

    /// <summary>To the three decimals that GRBL reports. Adding zero turns a negative zero into a plain one.</summary>
    public AxisPair Rounded() => new(Math.Round(X, 3) + 0.0, Math.Round(Y, 3) + 0.0);

    public override string ToString() => Invariant($"{Rounded().X}, {Rounded().Y}");
}
