using System.IO.Hashing;
using System.Runtime.InteropServices;
using Hil.Bench.Stations;
using Hil.Calibration.Results;
using Hil.Core.Input;

namespace Hil.Bench.Calibrating;

/// <summary>Whether a calibration belongs to a station.</summary>
internal static class StoredCalibrations
{
    public const string PinMapCondition = "pin_map";

    /// <exception cref="InputException">It is for another device, surface, frequency or pin map.</exception>
    public static SurfaceCalibration RequireFits(SurfaceCalibration calibration, Station station)
    {
        var spec = station.Spec;
        calibration.For(spec.Surface, DeviceOf(station));
        if (calibration.Conditions.GetValueOrDefault(PinMapCondition) is { } map && map != Describe(spec.PinMap))
        {
            throw new InputException(
                $"{calibration.Source}: it was measured with another pin_map than {spec.Name} has now; calibrate again."
            );
        }

        return calibration;
    }

    /// <summary>Without the firmware version: an update does not change the surface.</summary>
    public static string DeviceOf(string identity) => string.Join(',', identity.Split(',').Take(3));

    public static string DeviceOf(Station station) => DeviceOf(station.Controller.Identity.ToString());

    public static string Describe(IReadOnlyList<int>? pinMap) =>
        pinMap is null ? "in order" : "CRC " + Convert.ToHexString(Crc32.Hash(MemoryMarshal.AsBytes<int>([.. pinMap])));
}
