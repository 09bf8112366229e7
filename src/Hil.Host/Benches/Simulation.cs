using Hil.Bench.Files;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Host.Benches;

/// <summary>Starts a twin for each device that a bench file marks as simulated. The bench library never sees the simulator, so the two meet here.</summary>
internal static class Simulation
{
    /// <param name="noiseDraw">Lets a resumed run meet new noise rather than that of its beginning again.</param>
    public static SimulatedBench Start(BenchFile bench, bool pty = false, long noiseDraw = 0)
    {
        var (links, stations) = Read(bench, pty);
        var simulator = new SimulatedBench(bench.Scenario, links, noiseDraw);
        try
        {
            Array.ForEach(stations, simulator.Add);
            if (bench.Fleet is { IsSimulated: true } fleet)
            {
                simulator.AddFleet(fleet.Name);
            }

            return simulator;
        }
        catch
        {
            simulator.Dispose();
            throw;
        }
    }

    /// <summary>Reads and checks the <c>simulation</c> tables, of real APs too, so that a slip shows before the day it matters.</summary>
    public static (LinkDesign Links, StationDesign[] Stations) Read(BenchFile bench, bool pty = false)
    {
        var links = LinkDesign.Read(bench.Simulation, pty);
        var designs = bench.Stations.Select(station => (station.IsSimulated, Design: Design(station, bench.Simulation))).ToArray();
        bench.Simulation.RejectUnknownKeys();
        _ = bench.Fleet is { } fleet ? Twin(fleet) : null;
        return (links, [.. designs.Where(entry => entry.IsSimulated).Select(entry => entry.Design)]);
    }

    private static StationDesign Design(StationSpec station, TomlSection shared)
    {
        var faults = new Impairments().Override(shared, station.Surface);
        faults = station.Simulation is { } own ? faults.Override(own, station.Surface) : faults;
        station.Simulation?.RejectUnknownKeys();

        var devices = station.Devices;
        TwinDesign? Optional(DeviceKind kind) => devices.GetValueOrDefault(kind) is { } slot ? Twin(slot) : null;
        var controller = Twin(devices[DeviceKind.Controller], SimulatedBench.OpenSourceRis);
        return new StationDesign(station.Ap, faults, controller, Twin(devices[DeviceKind.Receiver], ReceiverTwins.Names), station.HasTriggerCable)
        {
            Source = Optional(DeviceKind.Source),
            Turntable = Optional(DeviceKind.Turntable),
            Switch = devices.GetValueOrDefault(DeviceKind.Switch) is { } path
                ? new SwitchDesign(
                    Twin(path, "mini-circuits", SimulatedBench.ScpiSwitch),
                    station.IsStandIn ? [] : station.StreamPorts,
                    station.CalibrationPort
                )
                : null,
        };
    }

    private static TwinDesign Twin(DeviceSlot slot, params IReadOnlyCollection<string> models) =>
        slot.Model is null || models.Contains(slot.Model)
            ? new TwinDesign(slot.Name, slot.Model)
            : throw slot.Declaration!.Refuse(
                "a resource string or \"simulated\"" + (models.Count == 0 ? "" : ", or \"simulated:\" and one of " + string.Join(", ", models))
            );
}
