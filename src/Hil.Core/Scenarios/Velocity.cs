using UnitsNet;

namespace Hil.Core.Scenarios;

/// <summary>A velocity along the hall's axes. z is up.</summary>
public readonly record struct Velocity(Speed X, Speed Y, Speed Z)
{
    /// <summary>The paper's flight: 1 m/s along +y.</summary>
    public static Velocity Paper { get; } = FromMetersPerSecond(0, 1, 0);

    /// <summary>The velocity with these components in metres a second.</summary>
    public static Velocity FromMetersPerSecond(double x, double y, double z) =>
        new(Speed.FromMetersPerSecond(x), Speed.FromMetersPerSecond(y), Speed.FromMetersPerSecond(z));
}
