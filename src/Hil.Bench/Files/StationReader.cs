using Hil.Core.Input;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using static System.FormattableString;

namespace Hil.Bench.Files;

/// <summary>
/// Reads each AP's devices from a bench file. Its own keys come first, then those of <c>[devices]</c>, and a device
/// that neither names is simulated.
/// </summary>
internal sealed class StationReader(TomlSection root, Scenario scenario, Func<string, string> readFile)
{
    private const int MiniCircuitsPorts = 9;
    private const int HighestPort = 4095;
    private const string ScpiSwitch = "scpi-switch";

    private static readonly string[] WiringKeys =
    [
        "trigger_cable",
        "pin_map",
        "stream_ports",
        "calibration_port",
        "calibration",
    ];

    private static readonly DeviceKind[] Kinds =
    [
        DeviceKind.Controller,
        DeviceKind.Receiver,
        DeviceKind.Source,
        DeviceKind.Turntable,
        DeviceKind.Switch,
    ];

    private readonly TomlSection _shared = root.Section("devices");
    private readonly IReadOnlyList<TomlSection> _tables = root.Sections("ap", ScenarioReader.MaxAps);
    private readonly int _streams = scenario.Uavs.Sum(uav => uav.Antennas.Count);

    public IReadOnlyList<StationSpec> Read()
    {
        var aps = Enumerable.Range(0, scenario.AccessPoints.Count).ToArray();
        var standInAps =
            _shared["stand_in"]?.Flag() == true
                ? aps.Where(ap => _tables.ElementAtOrDefault(ap)?["controller"] is null).ToArray()
                : [];
        var stations = aps.Except(standInAps).Select(ReadAp).ToList();
        if (standInAps.Length > 0)
        {
            stations.Add(ReadStandIn(standInAps));
        }
        else
        {
            // Where every AP overrides the defaults, they are still checked, and marked as read so that they do not
            // count as unknown keys.
            Array.ForEach(Kinds, kind => Slot(_shared, kind, ""));
            Array.ForEach(WiringKeys, key => _ = _shared[key]);
        }

        RequireDistinct(stations);
        return [.. stations.OrderBy(station => station.Ap)];
    }

    private StationSpec ReadAp(int ap)
    {
        var table = _tables.ElementAtOrDefault(ap);
        return ReadStation(table?["name"]?.Text() ?? Invariant($"ap{ap}"), [ap], table, standIn: false) with
        {
            Simulation = table?.Detach("simulation"),
        };
    }

    private StationSpec ReadStandIn(int[] aps)
    {
        var station = ReadStation("stand-in", aps, null, standIn: true);
        if (!station.Devices.ContainsKey(DeviceKind.Turntable))
        {
            throw _shared.Required("stand_in").Error("needs a turntable in [devices]");
        }

        var other = aps.FirstOrDefault(ap => scenario.AccessPoints[ap].Surface != station.Surface, -1);
        if (other >= 0)
        {
            throw _shared
                .Required("stand_in")
                .Error(
                    Invariant(
                        $"is one surface, so ap[{other}] and ap[{aps[0]}] cannot have surface tables of their own"
                    )
                );
        }

        return station;
    }

    private StationSpec ReadStation(string name, int[] aps, TomlSection? own, bool standIn)
    {
        var surface = scenario.AccessPoints[aps[0]].Surface;
        var devices = ReadDevices(name, own);
        var controller = devices[DeviceKind.Controller];
        devices[DeviceKind.Controller] = controller with
        {
            Options = controller.Options with
            {
                Surface = surface,

                // A twin that cannot be asked for its serial number gets the one that the others report.
                SerialNumber =
                    controller.IsSimulated && controller.Options.Profile is not null
                        ? Invariant($"SIM{scenario.Seed}-{aps[0]}")
                        : controller.Options.SerialNumber,
            },
        };
        var simulated = controller.IsSimulated;

        // Wiring is taken from [devices] only if its controller is of the same kind, real or simulated.
        var inherits = simulated == (Slot(_shared, DeviceKind.Controller, "")?.IsSimulated ?? true);
        TomlValue? Setting(string key) => own?[key] ?? (inherits ? _shared[key] : null);

        var streams = standIn ? 0 : _streams;
        var streamPorts = Setting("stream_ports")
            ?.DistinctIntegers(_streams, HighestPort, "switch ports, one for each stream")
            ?? [.. Enumerable.Range(0, streams)];
        var calibrationPort = Setting("calibration_port")?.Integer(0, HighestPort)
            ?? streamPorts.DefaultIfEmpty(-1).Max() + 1;
        if (streamPorts.Contains(calibrationPort))
        {
            throw Setting("calibration_port")!.Refuse("a port that no stream's antenna is on");
        }

        if (devices.GetValueOrDefault(DeviceKind.Switch) is { IsSimulated: true } rfSwitch)
        {
            devices[DeviceKind.Switch] = SizeSimulatedSwitch(rfSwitch, streamPorts.Append(calibrationPort).Max() + 1);
        }

        return new StationSpec(name, aps, surface, devices)
        {
            IsStandIn = standIn,
            HasTriggerCable = Setting("trigger_cable")?.Flag() ?? simulated,
            PinMap = Setting("pin_map") is { } map ? PinMap.Read(map, surface) : null,
            StreamPorts = streamPorts,
            CalibrationPort = calibrationPort,
            CalibrationFile = Setting("calibration")?.Text(),
        };
    }

    private Dictionary<DeviceKind, DeviceSlot> ReadDevices(string station, TomlSection? own)
    {
        var devices = new Dictionary<DeviceKind, DeviceSlot>();

        // The controller comes first, and decides whether the station is simulated.
        bool? simulated = null;
        foreach (var kind in Kinds)
        {
            var key = DeviceSlot.KeyOf(kind);
            var name = $"{station}.{key}";
            var slot = own?[key] is null ? DefaultSlot(kind, name, simulated) : Slot(own, kind, name);
            if (slot is null && kind is (DeviceKind.Controller or DeviceKind.Receiver))
            {
                var ending = simulated == false ? ", since its controller is real" : ", or \"simulated\"";
                throw (own ?? _shared).Error($"needs a {key}: a VISA resource string{ending}");
            }

            if (slot is null)
            {
                continue;
            }

            simulated ??= slot.IsSimulated;
            if (slot.IsSimulated != simulated)
            {
                var allowed = simulated.Value ? "simulated" : "a real device";
                throw slot.Declaration!.Refuse(
                    $"{allowed}, like this AP's controller: no signal passes between a real device and a simulated one"
                );
            }

            devices[kind] = slot;
        }

        return devices;
    }

    /// <summary>
    /// The device of an AP that does not name its own. A real surface takes no simulated defaults, and a simulated one
    /// no real ones.
    /// </summary>
    /// <param name="simulated">Whether the AP's controller is simulated; null while that is being read.</param>
    private DeviceSlot? DefaultSlot(DeviceKind kind, string name, bool? simulated)
    {
        var shared = Slot(_shared, kind, name);
        var isNamed = _shared[DeviceSlot.KeyOf(kind)] is not null;
        var isOfOtherKind = shared is not null && simulated is not null && shared.IsSimulated != simulated;
        if (isNamed && !isOfOtherKind)
        {
            return shared;
        }

        var getsTwin = simulated != false && kind != DeviceKind.Switch;
        return getsTwin ? DeviceSlot.Simulated(kind, name) : null;
    }

    private DeviceSlot? Slot(TomlSection? table, DeviceKind kind, string name) =>
        table?[DeviceSlot.KeyOf(kind)] is { } value ? DeviceSlot.Read(value, kind, name, readFile) : null;

    /// <summary>More ports than a Mini-Circuits unit has call for a SCPI switch, whose channels count from 1.</summary>
    private static DeviceSlot SizeSimulatedSwitch(DeviceSlot slot, int ports)
    {
        var isScpi = slot.Model is null ? ports > MiniCircuitsPorts : slot.Model == ScpiSwitch;
        if (!isScpi)
        {
            return slot;
        }

        var options = slot.Options with { Channels = [.. Enumerable.Range(1, ports)] };
        return slot with { Model = ScpiSwitch, Options = options };
    }

    /// <summary>A generator or a switch can serve several surfaces in turn. Nothing else can.</summary>
    /// <param name="slots">All that have one address.</param>
    private static bool IsSharedWrongly(IEnumerable<DeviceSlot> slots)
    {
        var kind = slots.First().Kind;
        var canBeShared = kind is DeviceKind.Source or DeviceKind.Switch;
        return slots.Skip(1).Any(slot => slot.Kind != kind || !canBeShared);
    }

    private void RequireDistinct(List<StationSpec> stations)
    {
        if (stations.CountBy(station => station.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw root.Error($"names two APs {UserText.Quote(twice)}; names must differ");
        }

        var byAddress = stations.SelectMany(station => station.Devices.Values).GroupBy(slot => slot.Address);
        if (byAddress.FirstOrDefault(IsSharedWrongly) is { } clash)
        {
            var first = clash.First();
            var last = clash.Last();
            throw last.Declaration!.Error(
                $"is both {UserText.Quote(first.Name)} and {UserText.Quote(last.Name)}; give each AP its own, "
                    + "or set stand_in = true in [devices] to let one surface on a turntable stand in for all"
            );
        }
    }
}
