using Hil.Drivers;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>
/// Notices a restart of the devices that a reading depends on, but that are not spoken to while it is taken: the
/// generator, the switch and the turntable.
/// </summary>
internal sealed class SetupMonitor(IReadOnlyList<IDevice> devices)
{
    private const int MostDropoutsInARow = 3;

    private int[] _restartCounts = [];
    private int _dropoutsInARow;

    /// <summary>Ignores all restarts up to now.</summary>
    public void Reset() => _restartCounts = [.. devices.Select(RestartCountOf)];

    /// <summary>
    /// Whether the devices have stayed as they were set since the last reset, or since this was last asked. If not,
    /// their drivers have set them again by now, and the readings taken meanwhile must be discarded.
    /// </summary>
    /// <exception cref="DeviceException">They keep dropping out.</exception>
    public async Task<bool> HeldAsync(CancellationToken cancellationToken)
    {
        foreach (var device in devices)
        {
            await device.PingAsync(cancellationToken).ConfigureAwait(false);
        }

        var before = _restartCounts;
        Reset();
        var restarted = devices.Where((_, i) => i < before.Length && _restartCounts[i] != before[i]).FirstOrDefault();
        if (restarted is null)
        {
            _dropoutsInARow = 0;
            return true;
        }

        _dropoutsInARow++;
        if (_dropoutsInARow >= MostDropoutsInARow)
        {
            throw new DeviceException(
                restarted.Name,
                Invariant($"it dropped out during {_dropoutsInARow} measurements in a row; check its power supply.")
            );
        }

        return false;
    }

    private static int RestartCountOf(IDevice device) => (device as IRestartCounter)?.Restarts ?? 0;
}
