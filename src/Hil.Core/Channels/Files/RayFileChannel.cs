using Hil.Core.Kernels;
using Hil.Core.Scenarios;

namespace Hil.Core.Channels.Files;

/// <summary>
/// The channel that a ray file gives one AP. The rays are a snapshot: each keeps its direction, and its phase turns at
/// its Doppler shift.
/// </summary>
/// <param name="rays">By stream.</param>
internal sealed class RayFileChannel(IReadOnlyList<List<FileRay>> rays, Scenario scenario, int ap) : IApChannel
{
    /// <summary>A ray within about 3 degrees of the direction to its UAV is taken to move with the UAV.</summary>
    private const double DirectCosine = 0.9986;

    private readonly AccessPoint _accessPoint = scenario.AccessPoints[ap];

    public bool IsStill => rays.All(stream => stream.TrueForAll(ray => ray.Doppler == 0));

    public IIncidentWaves At(double seconds) => RaysAt(seconds, (_, direction) => direction);

    /// <summary>
    /// The direct rays also follow the flight plan, as they would in the hall that the file came from.
    /// </summary>
    public IIncidentWaves Forecast(double seconds)
    {
        var atStart = TowardAntennas(0);
        var now = TowardAntennas(seconds);
        Vector3D Follow(int stream, Vector3D direction) =>
            direction.Dot(atStart[stream]) > DirectCosine
                ? (direction + now[stream] - atStart[stream]).Unit()
                : direction;
        return RaysAt(seconds, Follow);
    }

    private Vector3D[] TowardAntennas(double seconds)
    {
        var position = Vector3D.From(_accessPoint.Position);
        return [.. scenario.Uavs.SelectMany(uav => uav.AntennasAt(seconds)).Select(point => (point - position).Unit())];
    }

    private RaySet RaysAt(double seconds, Func<int, Vector3D, Vector3D> directionOf)
    {
        var groups = new RayGroup[rays.Count];
        foreach (var (s, stream) in rays.Index())
        {
            Arrival Wave(FileRay ray) =>
                _accessPoint.Orientation.ArrivalFrom(
                    directionOf(s, ray.ToSource),
                    ray.Amplitude * ComplexMath.Phasor(Math.Tau * ray.Doppler * seconds)
                );
            groups[s] = RayGroup.Of(
                s,
                _accessPoint.Surface,
                stream.ConvertAll(Wave),
                [.. stream.Select(ray => ray.Delay)]
            );
        }

        return new RaySet(rays.Count, _accessPoint.Surface.ElementCount, groups);
    }
}
