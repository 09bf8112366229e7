using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Turntables;

/// <summary>Turns directions into the angles of a table's axes, within the travel limits.</summary>
internal sealed class TableTravel(DeviceOptions options, SafetyLimits limits)
{
    private const double Rounding = 1e-9;

    public bool Contains(AxisPair angles) =>
        IsWithin(angles.X, limits.Theta) && (options.Axes == 1 || IsWithin(angles.Y, limits.Phi));

    /// <summary>Null if the direction is out of reach.</summary>
    public AxisPair? AnglesFor(Direction direction)
    {
        var (first, second) = options.Mount.AxesOf(direction);
        return EquivalentAngles(new AxisPair(first, second).Rounded())
            .Where(Contains)
            .Cast<AxisPair?>()
            .FirstOrDefault();
    }

    public InputException OutOfReach(Direction direction)
    {
        var names = options.Mount.AxisNames();
        var secondRange =
            options.Axes == 1
                ? "a table of one axis has phi 0 or 180"
                : Invariant($"{names.Second} from {limits.Phi.Min.Degrees} to {limits.Phi.Max.Degrees}");
        return new InputException(
            Invariant($"{options.Name}: theta {direction.Theta.Degrees:0.###} and phi {direction.Phi.Degrees:0.###} ")
                + Invariant($"degrees are out of reach; {names.First} goes from ")
                + Invariant($"{limits.Theta.Min.Degrees} to {limits.Theta.Max.Degrees}, and {secondRange}.")
        );
    }

    private static bool IsWithin(double degrees, (Angle Min, Angle Max) travel) =>
        degrees >= travel.Min.Degrees - Rounding && degrees <= travel.Max.Degrees + Rounding;

    /// <summary>Each setting of this table's axes that gives the same direction, the preferred one first.</summary>
    private AxisPair[] EquivalentAngles(AxisPair angles)
    {
        if (options.Mount == TableMount.AzimuthElevation)
        {
            return options.Axes == 2 || angles.Y == 0 ? [angles] : [];
        }

        if (options.Axes == 2)
        {
            var turn = new AxisPair(0, 360);
            return [angles, angles - turn, angles + turn];
        }

        if (angles.X == 0 || angles.Y % 360 == 0)
        {
            return [new AxisPair(angles.X, 0)];
        }

        return angles.Y % 180 == 0 ? [new AxisPair(-angles.X, 0)] : [];
    }
}
