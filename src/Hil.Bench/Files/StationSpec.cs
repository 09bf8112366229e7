using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using static System.FormattableString;

namespace Hil.Bench.Files;

/// <summary>
/// One surface and the devices around it, as the bench file describes them. It is one AP, or stands in for several.
/// </summary>
/// <param name="Aps">Its calibration is stored under the first.</param>
internal sealed record StationSpec(
    string Name,
    IReadOnlyList<int> Aps,
    Surface Surface,
    IReadOnlyDictionary<DeviceKind, DeviceSlot> Devices
)
{
    public int Ap => Aps[0];

    public bool IsSimulated => Devices[DeviceKind.Controller].IsSimulated;

    /// <summary>
    /// It is turned to each link's direction, and the scenario supplies path loss, shadowing and propagation phase.
    /// </summary>
    public bool IsStandIn { get; init; }

    public bool HasTriggerCable { get; init; }

    public TableMount Mount => Devices.GetValueOrDefault(DeviceKind.Turntable)?.Options.Mount ?? TableMount.ThetaPhi;

    /// <summary>The controller's output for each element; null when they are in order.</summary>
    public IReadOnlyList<int>? PinMap { get; init; }

    /// <summary>The switch port of each stream's antenna.</summary>
    public IReadOnlyList<int> StreamPorts { get; init; } = [];

    /// <summary>The switch port of the calibration antenna.</summary>
    public int CalibrationPort { get; init; }

    /// <summary>A stored calibration, as the bench file names it.</summary>
    public string? CalibrationFile { get; init; }

    /// <summary>The AP's own <c>simulation</c> table, which only the simulator reads.</summary>
    public TomlSection? Simulation { get; init; }

    /// <summary>Whether its controller or its receiver is simulated, or identified itself as a twin.</summary>
    public bool IsTwinAmong(IEnumerable<DeviceRecord> devices)
    {
        string[] names = [Devices[DeviceKind.Controller].Name, Devices[DeviceKind.Receiver].Name];
        return IsSimulated
            || devices.Any(device => names.Contains(device.Name) && DeviceRecord.IsOfTwin(device.Identity));
    }

    /// <summary>What plots call one of its APs.</summary>
    public string NameOf(int ap) => IsStandIn ? FormattableString.Invariant($"{Name} as ap{ap}") : Name;

    /// <summary>Whether one of its APs is in this list. An empty list means all.</summary>
    public bool IsAmong(IReadOnlyList<int> aps) => aps.Count == 0 || Aps.Intersect(aps).Any();

    /// <summary>Refuses a controller whose grid or levels are not those of the surface.</summary>
    public void RequireController(ISurfaceController controller)
    {
        var board = controller.Capabilities;

        // With a pin map or without a grid, the controller's own idea of rows and columns does not matter.
        var sameGrid =
            PinMap is null && Surface.Layout.ElementGrid is not null
                ? (board.Rows, board.Columns) == (Surface.Rows, Surface.Columns)
                : board.ElementCount == Surface.ElementCount;
        if (!sameGrid || board.Levels != Surface.WireLevels)
        {
            throw new InputException(
                Invariant($"{controller.Name}: the bench file's surface has {Surface.Rows} rows, ")
                    + Invariant($"{Surface.Columns} columns and {Surface.WireLevels} levels; this controller ")
                    + Invariant($"needs rows = {board.Rows}, columns = {board.Columns}, levels = {board.Levels}.")
            );
        }

        if (board.HighestLevel < 1)
        {
            throw new InputException(
                $"{controller.Name}: the bias limit allows no level above 0; raise bias in [limits]."
            );
        }
    }

    /// <summary>The pattern in the order of the controller's outputs.</summary>
    public Pattern ToPins(Pattern pattern)
    {
        if (PinMap is not { } map)
        {
            return pattern;
        }

        var pins = new ushort[pattern.Count];
        for (var n = 0; n < pins.Length; n++)
        {
            pins[map[n]] = pattern[n];
        }

        return new Pattern(pins);
    }
}
