using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;

namespace Hil.Bench.Files;

/// <summary>One surface and the devices around it. It is one AP, or stands in for several.</summary>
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

    /// <summary>Where this station's numbers come from, for reports.</summary>
    public string Provenance =>
        (IsSimulated ? "simulated" : "measured")
        + (IsStandIn ? " on a turntable, with the scenario's path loss and shadowing" : "");

    /// <summary>What plots call one of its APs.</summary>
    public string NameOf(int ap) => IsStandIn ? FormattableString.Invariant($"ap{ap}") : Name;

    /// <summary>An empty choice of APs means all.</summary>
    public bool IsAmong(IReadOnlyList<int> aps) => aps.Count == 0 || Aps.Intersect(aps).Any();
}
