using Hil.Core.Channels;
using Hil.Core.Scenarios;

namespace Hil.Bench.Flights;

/// <summary>
/// Refuses a flight that passes through an AP before the run begins, rather than in the middle of it.
/// </summary>
internal static class FlightClearance
{
    /// <summary>
    /// The channel is computed only for approaches this close. It is far more than the clearance that the channel
    /// demands.
    /// </summary>
    private const double NearMetres = 0.1;

    /// <param name="hold">How long the last patterns are held after the flight's end.</param>
    public static void Require(Scenario scenario, TimeSpan hold)
    {
        var endSeconds = (scenario.FlightDuration + hold).TotalSeconds;
        foreach (var uav in scenario.Uavs)
        {
            var antennas = uav.AntennasAt(0);
            var velocity = Vector3D.From(uav.Velocity);
            var points = antennas.Append(Vector3D.Mean(antennas));
            var offsets = points.SelectMany(point =>
                scenario.AccessPoints.Select(ap => Vector3D.From(ap.Position) - point)
            );
            foreach (var toAp in offsets)
            {
                var seconds = TimeOfClosestApproach(toAp, velocity, endSeconds);
                if ((toAp - (velocity * seconds)).Length < NearMetres)
                {
                    // The channel itself throws if the UAV is too close.
                    HallChannel.At(scenario, TimeSpan.FromSeconds(seconds));
                }
            }
        }
    }

    /// <summary>In seconds: t = (offset . velocity) / |velocity|^2, limited to the flight.</summary>
    private static double TimeOfClosestApproach(Vector3D offset, Vector3D velocity, double endSeconds)
    {
        if (velocity.Length == 0)
        {
            return 0;
        }

        var dotProduct = (offset.X * velocity.X) + (offset.Y * velocity.Y) + (offset.Z * velocity.Z);
        return Math.Clamp(dotProduct / (velocity.Length * velocity.Length), 0, endSeconds);
    }
}
