using UnitsNet;

namespace Hil.Core.Scenarios;

/// <summary>A point in the hall. z is up.</summary>
public readonly record struct Position(Length X, Length Y, Length Z)
{
    /// <summary>The point with these coordinates in metres.</summary>
    public static Position FromMeters(double x, double y, double z) =>
        new(Length.FromMeters(x), Length.FromMeters(y), Length.FromMeters(z));
}
