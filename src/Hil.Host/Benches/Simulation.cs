using Hil.Bench.Files;
using Hil.Core.Channels;
using Hil.Core.Channels.Files;
using Hil.Core.Scenarios;
using Hil.Drivers;
using Hil.Drivers.Controllers.Profiles;
using Hil.SimulatedDevices.Benches;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;

namespace Hil.Host.Benches;

/// <summary>
/// Starts a twin for each device that a bench file marks as simulated. The bench library never sees the simulator, so
/// the two meet here.
/// </summary>
internal static class Simulation
{
    /// <param name="noiseDraw">Lets a resumed run meet new noise rather than that of its beginning again.</param>
    public static SimulatedBench Start(BenchFile bench, bool pty = false, long noiseDraw = 0)
    {
        var (errors, links, stations) = Read(bench, pty);
        if (stations.Length > 0 && bench.Scenario.Channel is IChannelFile)
        {
            // A bad channel file is refused now, and not by a twin in mid-run.
            _ = bench.Scenario.ChannelAt(0);
        }

        var simulator = new SimulatedBench(bench.Scenario, errors, links, noiseDraw);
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

    /// <summary>
    /// Reads and checks the <c>simulation</c> tables, of real APs too, so that a slip shows before the day it matters.
    /// </summary>
    public static (SurveyErrors Errors, LinkDesign Links, StationDesign[] Stations) Read(
        BenchFile bench,
        bool pty = false
    )
    {
        var links = LinkDesign.Read(bench.Simulation, pty);
        var errors = ReadErrors(bench);
        var designs = bench.Stations.Select(station => (station.IsSimulated, Design: Design(station, bench))).ToArray();
        bench.Simulation.RejectUnknownKeys();
        _ = bench.Fleet is { } fleet ? Twin(fleet) : null;
        return (errors, links, [.. designs.Where(entry => entry.IsSimulated).Select(entry => entry.Design)]);
    }

    private static SurveyErrors ReadErrors(BenchFile bench)
    {
        var errors = SurveyErrors.Read(bench.Simulation);
        if (bench.Scenario.Channel is not IChannelFile file)
        {
            return errors;
        }

        if (errors.Position > 0 || errors.Wander > 0 || (errors.TiltDegrees > 0 && file is FieldFile))
        {
            throw bench.Simulation.Error(
                $"moves APs or UAVs, which cannot change the channel in {file.Path}; "
                    + "to try a wrong survey, change the positions in the scenario instead"
            );
        }

        return errors;
    }

    private static StationDesign Design(StationSpec station, BenchFile bench)
    {
        var streams = new StreamLayout(bench.Scenario.Uavs).StreamCount;
        var faults = new Impairments().Override(bench.Simulation, station.Surface, streams);
        faults = station.Simulation is { } own ? faults.Override(own, station.Surface, streams) : faults;
        station.Simulation?.RejectUnknownKeys();

        var devices = station.Devices;
        TwinDesign? Optional(DeviceKind kind) => devices.GetValueOrDefault(kind) is { } slot ? Twin(slot) : null;
        var controller = Twin(devices[DeviceKind.Controller], SimulatedBench.OpenSourceRis);
        return new StationDesign(
            station.Ap,
            faults,
            controller,
            Twin(devices[DeviceKind.Receiver], ReceiverTwins.Names),
            station.HasTriggerCable
        )
        {
            ReadingSeconds = 1 / bench.Receiver.Bandwidth.Hertz,
            Protocol = ProtocolOf(devices[DeviceKind.Controller].Options),
            Source = Optional(DeviceKind.Source),
            Turntable = Optional(DeviceKind.Turntable),
            Mount = station.Mount,
            Switch = devices.GetValueOrDefault(DeviceKind.Switch) is { } path
                ? new SwitchDesign(
                    Twin(path, "mini-circuits", SimulatedBench.ScpiSwitch),
                    station.IsStandIn ? [] : station.StreamPorts,
                    station.CalibrationPort
                )
                : null,
        };
    }

    private static ProfiledBoard? ProtocolOf(DeviceOptions controller) =>
        ProfileController.Serves(controller) ? new ProfiledBoard(ControllerProfile.Of(controller)) : null;

    private static TwinDesign Twin(DeviceSlot slot, params IReadOnlyCollection<string> models)
    {
        if (slot.Model is not null && !models.Contains(slot.Model))
        {
            throw slot.Declaration!.Refuse(
                "a resource string or \"simulated\""
                    + (models.Count == 0 ? "" : ", or \"simulated:\" and one of " + string.Join(", ", models))
            );
        }

        return new TwinDesign(slot.Name, slot.Model);
    }
}
