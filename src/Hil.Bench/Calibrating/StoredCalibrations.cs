using System.IO.Hashing;
using System.Runtime.InteropServices;
using Hil.Bench.Stations;
using Hil.Calibration.Results;
using Hil.Core.Input;

namespace Hil.Bench.Calibrating;

/// <summary>Tells whether a calibration belongs to a station, by its controller, its surface and its pin map.</summary>
internal static class StoredCalibrations
{
    /// <summary>The key under which a calibration records its pin map.</summary>
    public const string PinMapConditionKey = "pin_map";

    /// <exception cref="InputException">It is for another device, surface, frequency or pin map.</exception>
    public static SurfaceCalibration RequireMatches(SurfaceCalibration calibration, Station station)
    {
        var spec = station.Spec;
        calibration.For(spec.Surface, DeviceOf(station));
        if (
            calibration.Conditions.GetValueOrDefault(PinMapConditionKey) is { } map
            && map != DescribePinMap(spec.PinMap)
        )
        {
            throw new InputException(
                $"{calibration.Source}: it was measured with another pin_map than {spec.Name} has now; calibrate again."
            );
        }

        return calibration;
    }

    /// <summary>
    /// The maker, model and serial number of an identity. The firmware version is left out, since an update does not
    /// change the surface.
    /// </summary>
    public static string DeviceOf(string identity) => string.Join(',', identity.Split(',').Take(3));

    public static string DeviceOf(Station station) => DeviceOf(station.Controller.Identity.ToString());

    /// <summary>A short fingerprint of a pin map.</summary>
    public static string DescribePinMap(IReadOnlyList<int>? pinMap) =>
        pinMap is null ? "in order" : "CRC " + Convert.ToHexString(Crc32.Hash(MemoryMarshal.AsBytes<int>([.. pinMap])));
}
