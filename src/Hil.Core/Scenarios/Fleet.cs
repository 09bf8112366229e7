using Hil.Core.Randomness;
using UnitsNet;

namespace Hil.Core.Scenarios;

/// <summary>
/// A group of identical UAVs whose positions are drawn around cluster centres. The defaults are the paper's.
/// </summary>
public sealed record Fleet
{
    /// <summary>K: the number of UAVs.</summary>
    public int Count { get; init; } = 24;

    /// <summary>M: antennas on each UAV, in a line along x.</summary>
    public int Antennas { get; init; } = 4;

    /// <summary>The distance from one antenna of a UAV to the next.</summary>
    public Length AntennaSpacing { get; init; } = Length.FromMeters(0.05);

    /// <summary>The transmit power of each antenna.</summary>
    public Power Power { get; init; } = Power.FromWatts(0.1);

    /// <summary>J: how many APs serve each UAV.</summary>
    public int ServingAps { get; init; } = 4;

    /// <summary>The velocity that all the UAVs share.</summary>
    public Velocity Velocity { get; init; } = Velocity.Paper;

    /// <summary>The UAVs are shared out among these in order.</summary>
    public IReadOnlyList<Position> Clusters { get; init; } =
    [Position.FromMeters(5, 5, 1.5), Position.FromMeters(18, 13, 1.5), Position.FromMeters(32, 22, 1.5)];

    /// <summary>The first antenna lies within this of its cluster's centre, uniformly in x and in y.</summary>
    public Length Spread { get; init; } = Length.FromMeters(1.5);

    /// <summary>Draws the UAVs' positions. The same seed gives the same UAVs.</summary>
    public IReadOnlyList<Uav> Draw(int seed) => [.. Enumerable.Range(0, Count).Select(k => DrawUav(seed, k))];

    private Uav DrawUav(int seed, int k)
    {
        var random = SeededRandom.Create(seed, "position", k);
        var offset = new Vector3D(random.NextUniform(-1, 1), random.NextUniform(-1, 1), 0) * Spread.Meters;
        var first = Vector3D.From(Clusters[k * Clusters.Count / Count]) + offset;
        var antennas = Enumerable
            .Range(0, Antennas)
            .Select(m => new Antenna((first + new Vector3D(m * AntennaSpacing.Meters, 0, 0)).ToPosition(), Power));
        return new Uav([.. antennas], ServingAps) { Velocity = Velocity };
    }
}
