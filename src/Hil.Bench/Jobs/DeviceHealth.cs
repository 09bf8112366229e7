using Hil.Bench.Store;
using Hil.Drivers;

namespace Hil.Bench.Jobs;

/// <summary>Whether a device answered when it was last asked.</summary>
internal sealed record DeviceHealth(
    string Name,
    string Kind,
    string Resource,
    string Identity,
    bool Simulated,
    double? RoundTripMs,
    string? Problem
)
{
    public bool Healthy => Problem is null;

    public static DeviceHealth Of(DeviceRecord record, double? roundTripMs = null, string? problem = null) =>
        new(record.Name, record.Kind, record.Resource, record.Identity, record.Simulated, roundTripMs, problem);

    public static async Task<DeviceHealth> PingAsync(
        DeviceRecord record,
        IDevice device,
        TimeProvider clock,
        CancellationToken cancellationToken
    )
    {
        try
        {
            var start = clock.GetTimestamp();
            await device.PingAsync(cancellationToken).ConfigureAwait(false);
            return Of(record, clock.GetElapsedTime(start).TotalMilliseconds);
        }
        catch (DeviceException e)
        {
            return Of(record, problem: e.Message);
        }
    }
}
