namespace Hil.Core.Scenarios;

/// <summary>A UAV on a straight flight.</summary>
/// <param name="ServingAps">J: how many APs serve it. At least as many as it has antennas.</param>
public sealed record Uav(IReadOnlyList<Antenna> Antennas, int ServingAps)
{
    /// <summary>Constant over the flight. Default: the paper's.</summary>
    public Velocity Velocity { get; init; } = Velocity.Paper;

    /// <summary>Shadowing toward each AP. When null it is drawn from the scenario's seed.</summary>
    public IReadOnlyList<double>? ShadowingDb { get; init; }

    /// <summary>The share of packets lost toward each AP, from 0 to 1. When null there is no loss.</summary>
    public IReadOnlyList<double>? PacketLoss { get; init; }

    /// <summary>How far it is off the straight flight, against seconds. Only a simulated truth has this.</summary>
    internal Func<double, Vector3D>? Wander { get; init; }

    internal bool IsStill => Wander is null && Vector3D.From(Velocity).Length == 0;

    /// <summary>From where it was at the start of the flight, in metres.</summary>
    internal Vector3D DisplacementAt(double seconds) =>
        (Vector3D.From(Velocity) * seconds) + (Wander?.Invoke(seconds) ?? default);

    internal Vector3D[] AntennasAt(double seconds)
    {
        var displacement = DisplacementAt(seconds);
        return [.. Antennas.Select(antenna => Vector3D.From(antenna.Position) + displacement)];
    }

    /// <summary>The same UAV with its whole flight shifted.</summary>
    internal Uav Moved(Vector3D by)
    {
        Antenna Move(Antenna antenna) =>
            antenna with
            {
                Position = (Vector3D.From(antenna.Position) + by).ToPosition(),
            };
        return this with { Antennas = [.. Antennas.Select(Move)] };
    }
}
