using Hil.Core.Channels;
using Hil.Core.Scenarios;

namespace Hil.Bench.Flights;

internal static class FlightClearance
{
    /// <summary>
    /// Far wider than the clearance that the channel demands: it only spares computing the channel for every pass.
    /// </summary>
    private const double NearMetres = 0.1;

    /// <summary>Refuses a flight that passes through an AP now, rather than in mid-run.</summary>
    public static void Require(Scenario scenario, TimeSpan hold)
    {
        var end = (scenario.FlightDuration + hold).TotalSeconds;
        foreach (var uav in scenario.Uavs)
        {
            var antennas = uav.AntennasAt(0);
            var v = Vector3D.From(uav.Velocity);
            foreach (
                var toAp in antennas
                    .Append(Vector3D.Mean(antennas))
                    .SelectMany(point => scenario.AccessPoints.Select(ap => Vector3D.From(ap.Position) - point))
            )
            {
                var nearest =
                    v.Length == 0
                        ? 0
                        : Math.Clamp(
                            ((toAp.X * v.X) + (toAp.Y * v.Y) + (toAp.Z * v.Z)) / (v.Length * v.Length),
                            0,
                            end
                        );
                if ((toAp - (v * nearest)).Length < NearMetres)
                {
                    HallChannel.At(scenario, TimeSpan.FromSeconds(nearest));
                }
            }
        }
    }
}
