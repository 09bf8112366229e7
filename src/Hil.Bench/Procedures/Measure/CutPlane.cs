using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>Directions that lie on one line over the sphere: a plane through the normal, or a cone around it.</summary>
/// <param name="FixedDeg">The plane's phi, or the cone's theta.</param>
internal sealed record CutPlane(bool IsCone, double FixedDeg)
{
    private const double Tolerance = 1e-6;

    public string AngleTitle =>
        IsCone ? Invariant($"φ (°) at θ = {FixedDeg:0.#}°") : Invariant($"θ (°) in the plane φ = {FixedDeg:0.#}°");

    /// <summary>The plane through the normal and this direction.</summary>
    public static CutPlane Through(Direction direction)
    {
        // Phi and phi + 180 are one plane. Rounding lets planes be compared, and may itself give 180.
        var phiDeg = ((direction.Phi.Degrees % 180) + 180) % 180;
        return new CutPlane(IsCone: false, Math.Round(phiDeg, 6) % 180);
    }

    /// <summary>The cut on which all these directions lie; null when they spread over two angles.</summary>
    public static CutPlane? Of(IReadOnlyList<Direction> directions)
    {
        var widest = directions.MaxBy(direction => Math.Abs(direction.Theta.Degrees));
        CutPlane[] candidates = [Through(widest), new(IsCone: true, widest.Theta.Degrees)];
        return candidates.FirstOrDefault(cut => directions.All(cut.Contains));
    }

    public bool Contains(Direction direction)
    {
        var own = DirectionAt(AngleOf(direction));
        return double.Hypot(own.U - direction.U, own.V - direction.V) < Tolerance;
    }

    /// <summary>
    /// The angle along the cut, in degrees. In a plane, theta is negative on the far side of the normal.
    /// </summary>
    public double AngleOf(Direction direction) =>
        IsCone
            ? direction.Phi.Degrees
            : direction.Theta.Degrees * Math.Sign(Math.Cos(direction.Phi.Radians - double.DegreesToRadians(FixedDeg)));

    public Direction DirectionAt(double angle) =>
        IsCone ? Direction.FromDegrees(FixedDeg, angle) : Direction.FromDegrees(angle, FixedDeg);
}
