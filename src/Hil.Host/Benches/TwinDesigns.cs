using Hil.Bench.Files;
using Hil.Core.Channels;
using Hil.Drivers;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Host.Benches;

/// <summary>Turns a station of a bench file into the simulator's description of its devices.</summary>
internal static class TwinDesigns
{
    public static StationDesign OfStation(StationSpec station, BenchFile bench)
    {
        var devices = station.Devices;
        TwinDesign? OptionalTwin(DeviceKind kind) => devices.GetValueOrDefault(kind) is { } slot ? Twin(slot) : null;

        var impairments = ReadImpairments(station, bench);
        var controller = Twin(devices[DeviceKind.Controller], SimulatedBench.OpenSourceRis);
        var receiver = Twin(devices[DeviceKind.Receiver], ReceiverTwins.Names);
        return new StationDesign(station.Ap, impairments, controller, receiver, station.HasTriggerCable)
        {
            ReadingSeconds = 1 / bench.Receiver.Bandwidth.Hertz,
            Protocol = ProfiledBoard.For(devices[DeviceKind.Controller].Options),
            Source = OptionalTwin(DeviceKind.Source),
            Turntable = OptionalTwin(DeviceKind.Turntable),
            Mount = station.Mount,
            Switch = DesignSwitch(station),
        };
    }

    /// <param name="models">The names that may follow <c>simulated:</c> for this kind of device.</param>
    public static void RequireKnownModel(DeviceSlot slot, IReadOnlyCollection<string> models)
    {
        if (slot.Model is not null && !models.Contains(slot.Model))
        {
            var orModel = models.Count == 0 ? "" : ", or \"simulated:\" and one of " + string.Join(", ", models);
            throw slot.Declaration!.Refuse("a resource string or \"simulated\"" + orModel);
        }
    }

    /// <summary>Those of the bench's <c>simulation</c> table, overridden by the AP's own.</summary>
    private static Impairments ReadImpairments(StationSpec station, BenchFile bench)
    {
        var streams = new StreamLayout(bench.Scenario.Uavs).StreamCount;
        var impairments = new Impairments().Override(bench.Simulation, station.Surface, streams);
        if (station.Simulation is { } ownTable)
        {
            impairments = impairments.Override(ownTable, station.Surface, streams);
            ownTable.RejectUnknownKeys();
        }

        return impairments;
    }

    private static SwitchDesign? DesignSwitch(StationSpec station)
    {
        if (station.Devices.GetValueOrDefault(DeviceKind.Switch) is not { } slot)
        {
            return null;
        }

        var twin = Twin(slot, "mini-circuits", SimulatedBench.ScpiSwitch);
        return new SwitchDesign(twin, station.IsStandIn ? [] : station.StreamPorts, station.CalibrationPort);
    }

    private static TwinDesign Twin(DeviceSlot slot, params IReadOnlyCollection<string> models)
    {
        RequireKnownModel(slot, models);
        return new TwinDesign(slot.Name, slot.Model);
    }
}
