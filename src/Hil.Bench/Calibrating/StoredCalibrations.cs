using System.IO.Hashing;
using System.Runtime.InteropServices;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Results;
using Hil.Core.Input;

namespace Hil.Bench.Calibrating;

/// <summary>Finds the calibrations that a run starts with, and refuses any that belongs to something else.</summary>
internal static class StoredCalibrations
{
    public const string PinMapCondition = "pin_map";

    /// <summary>Their JSON, by AP.</summary>
    public static Dictionary<int, string> Find(BenchSession session, RunStore store, RunSettings settings)
    {
        var found = new Dictionary<int, string>();
        if (settings.Kind == RunKind.Calibration || settings.IgnoreCalibration)
        {
            return found;
        }

        var run = settings.CalibrationRun is { } id ? store.GetCalibrated(id) : null;
        foreach (var station in session.Stations)
        {
            if (For(session.Bench, station, run) is { } calibration)
            {
                found[station.Spec.Ap] = CalibrationFile.ToJson(calibration);
            }
        }

        return settings.Kind == RunKind.Check && !found.Keys.Any(ap => session.StationOf(ap).Spec.IsAmong(settings.Aps))
            ? throw new InputException(
                "There is no calibration to check; name a run with --calibration, or a file with the calibration key of the bench file."
            )
            : found;
    }

    /// <summary>The run's calibration of this station, or else the bench file's.</summary>
    public static SurfaceCalibration? For(BenchFile bench, Station station, StoredRun? run)
    {
        var spec = station.Spec;
        var calibration = run?.Calibration(spec.Ap) ?? (spec.CalibrationFile is { } file ? CalibrationFile.Read(bench.Beside(file)) : null);
        calibration?.For(spec.Surface, DeviceOf(station));
        return calibration?.Conditions.GetValueOrDefault(PinMapCondition) is { } map && map != Describe(spec.PinMap)
            ? throw new InputException($"{calibration.Source}: it was measured with another pin_map than {spec.Name} has now; calibrate again.")
            : calibration;
    }

    /// <summary>Without the firmware version: an update does not change the surface.</summary>
    public static string DeviceOf(string identity) => string.Join(',', identity.Split(',').Take(3));

    public static string DeviceOf(Station station) => DeviceOf(station.Controller.Identity.ToString());

    public static string Describe(IReadOnlyList<int>? pinMap) =>
        pinMap is null ? "in order" : "CRC " + Convert.ToHexString(Crc32.Hash(MemoryMarshal.AsBytes<int>([.. pinMap])));
}
