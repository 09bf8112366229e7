using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hil.Calibration.Steering;

/// <summary>Angles as unsigned integers with 2^32 to a turn, so that their sums wrap by themselves.</summary>
internal static class BinaryAngle
{
    private const uint QuarterTurn = 1u << 30;
    private const uint HalfTurn = 1u << 31;
    private const float PerRadian = (float)(HalfTurn / Math.PI);

    public static uint FromRadians(double radians) => unchecked((uint)(long)(radians * HalfTurn / Math.PI));

    /// <summary>The phases of complex numbers, to 0.3 degrees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> Of(Vector<float> real, Vector<float> imaginary)
    {
        var x = Vector.Abs(real);
        var y = Vector.Abs(imaginary);
        var tangent = Vector.MinNative(x, y) / Vector.MaxNative(Vector.MaxNative(x, y), new Vector<float>(1e-37f));

        // From 0 to 1, atan(t) is within 0.004 of t (pi / 4 + 0.273 (1 - t)).
        var radians = tangent * (new Vector<float>((MathF.PI / 4) + 0.273f) - (0.273f * tangent));
        var angle = Vector.AsVectorUInt32(Vector.ConvertToInt32Native(radians * PerRadian));
        angle = Where(Vector.GreaterThan(y, x), new Vector<uint>(QuarterTurn) - angle, angle);
        angle = Where(Vector.LessThan(real, Vector<float>.Zero), new Vector<uint>(HalfTurn) - angle, angle);
        return Where(Vector.LessThan(imaginary, Vector<float>.Zero), Vector<uint>.Zero - angle, angle);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Where(Vector<int> condition, Vector<uint> then, Vector<uint> otherwise) =>
        Vector.ConditionalSelect(Vector.AsVectorUInt32(condition), then, otherwise);
}
