using Hil.Core.Input;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.Drivers;
using static System.FormattableString;

namespace Hil.Bench.Files;

/// <summary>
/// Reads each AP's devices: its own keys first, then those of <c>[devices]</c>, and simulated ones where both are
/// silent.
/// </summary>
internal sealed class StationReader(TomlSection root, Scenario scenario, Func<string, string> readFile)
{
    private const int MiniCircuitsPorts = 9;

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
        var stoodIn =
            _shared["stand_in"]?.Flag() == true
                ? aps.Where(ap => _tables.ElementAtOrDefault(ap)?["controller"] is null).ToArray()
                : [];
        var stations = aps.Except(stoodIn).Select(ReadAp).ToList();
        if (stoodIn.Length > 0)
        {
            stations.Add(ReadStandIn(stoodIn));
        }
        else
        {
            // Checks the defaults even where every AP overrides them.
            Array.ForEach(Kinds, kind => Slot(_shared, kind, ""));
            _ = (
                _shared["trigger_cable"],
                _shared["pin_map"],
                _shared["stream_ports"],
                _shared["calibration_port"],
                _shared["calibration"]
            );
        }

        CheckDistinct(stations);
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
        var inherits = simulated == (Slot(_shared, DeviceKind.Controller, "")?.IsSimulated ?? true);
        TomlValue? Setting(string key) => own?[key] ?? (inherits ? _shared[key] : null);

        var streams = standIn ? 0 : _streams;
        var streamPorts = Setting("stream_ports")?.DistinctIntegers(_streams, 4095, "switch ports, one for each stream")
            ?? [.. Enumerable.Range(0, streams)];
        var calibrationPort = Setting("calibration_port")?.Integer(0, 4095) ?? streamPorts.DefaultIfEmpty(-1).Max() + 1;
        if (streamPorts.Contains(calibrationPort))
        {
            throw Setting("calibration_port")!.Refuse("a port that no stream's antenna is on");
        }

        if (devices.GetValueOrDefault(DeviceKind.Switch) is { IsSimulated: true } path)
        {
            devices[DeviceKind.Switch] = SizeSimulatedSwitch(path, streamPorts.Append(calibrationPort).Max() + 1);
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
        bool? simulated = null;
        foreach (var kind in Kinds)
        {
            var key = DeviceSlot.KeyOf(kind);
            var name = $"{station}.{DeviceSlot.KeyOf(kind)}";
            var slot = Slot(own, kind, name);
            if (own?[key] is null)
            {
                // A real surface takes no simulated defaults, and a simulated one no real ones.
                slot = Slot(_shared, kind, name);
                var unsaid =
                    _shared[key] is null
                    || (slot is not null && simulated is not null && slot.IsSimulated != simulated);
                slot =
                    !unsaid ? slot
                    : simulated != false && kind != DeviceKind.Switch ? DeviceSlot.Simulated(kind, name)
                    : null;
            }

            if (slot is null && kind is (DeviceKind.Controller or DeviceKind.Receiver))
            {
                throw (own ?? _shared).Error(
                    $"needs a {key}: a VISA resource "
                        + $"string{(simulated == false ? ", since its controller is real" : ", or \"simulated\"")}"
                );
            }

            if (slot is not null)
            {
                simulated ??= slot.IsSimulated;
                if (slot.IsSimulated != simulated)
                {
                    throw slot.Declaration!.Refuse(
                        $"{(simulated.Value ? "simulated" : "a real device")}, like this AP's "
                            + "controller: no signal passes between a real device and a simulated one"
                    );
                }

                devices[kind] = slot;
            }
        }

        return devices;
    }

    private DeviceSlot? Slot(TomlSection? table, DeviceKind kind, string name) =>
        table?[DeviceSlot.KeyOf(kind)] is { } value ? DeviceSlot.Read(value, kind, name, readFile) : null;

    /// <summary>More ports than a Mini-Circuits unit has call for a SCPI switch, whose channels count from 1.</summary>
    private static DeviceSlot SizeSimulatedSwitch(DeviceSlot slot, int ports) =>
        (slot.Model ?? (ports > MiniCircuitsPorts ? "scpi-switch" : "")) == "scpi-switch"
            ? slot with
            {
                Model = "scpi-switch",
                Options = slot.Options with { Channels = [.. Enumerable.Range(1, ports)] },
            }
            : slot;

    private void CheckDistinct(List<StationSpec> stations)
    {
        if (stations.CountBy(station => station.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw root.Error($"names two APs {UserText.Quote(twice)}; names must differ");
        }

        // A generator or a switch can serve several surfaces in turn. Nothing else can.
        var users = stations.SelectMany(station => station.Devices.Values).GroupBy(slot => slot.Address);
        if (
            users.FirstOrDefault(same =>
                same.Skip(1)
                    .Any(slot =>
                        slot.Kind != same.First().Kind || slot.Kind is not (DeviceKind.Source or DeviceKind.Switch)
                    )
            ) is
            { } clash
        )
        {
            throw clash
                .Last()
                .Declaration!.Error(
                    $"is both {UserText.Quote(clash.First().Name)} and "
                        + $"{UserText.Quote(clash.Last().Name)}; give each AP its own, or set stand_in "
                        + "= true in [devices] to let one surface on a turntable stand in for all"
                );
        }
    }
}
