namespace Hil.Core.Scenarios;

/// <summary>A UAV on a straight flight.</summary>
/// <param name="ServingAps">J: how many APs serve it. At least as many as it has antennas.</param>
public sealed record Uav(IReadOnlyList<Antenna> Antennas, int ServingAps)
{
    public Velocity Velocity { get; init; } = Velocity.Paper;

    /// <summary>Shadowing toward each AP. When null it is drawn from the scenario's seed.</summary>
    public IReadOnlyList<double>? ShadowingDb { get; init; }

    /// <summary>The share of packets lost toward each AP, from 0 to 1. When null there is no loss.</summary>
    public IReadOnlyList<double>? PacketLoss { get; init; }

    internal Vector3D[] AntennasAt(double seconds) =>
        [.. Antennas.Select(antenna => Vector3D.From(antenna.Position) + (Vector3D.From(Velocity) * seconds))];
}
