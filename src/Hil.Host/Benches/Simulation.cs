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
    /// Reads and checks the <c>simulation</c> tables, of real APs too, so that a mistake in one shows before that AP is
    /// simulated.
    /// </summary>
    public static (SurveyErrors Errors, LinkDesign Links, StationDesign[] Stations) Read(
        BenchFile bench,
        bool pty = false
    )
    {
        var links = LinkDesign.Read(bench.Simulation, pty);
        var errors = ReadSurveyErrors(bench);
        var designs = bench.Stations.Select(station => DesignStation(station, bench)).ToArray();
        bench.Simulation.RejectUnknownKeys();
        if (bench.Fleet is { } fleet)
        {
            RequireKnownModel(fleet, models: []);
        }

        return (errors, links, [.. designs.Where((_, index) => bench.Stations[index].IsSimulated)]);
    }

    private static SurveyErrors ReadSurveyErrors(BenchFile bench)
    {
        var errors = SurveyErrors.Read(bench.Simulation);
        if (bench.Scenario.Channel is not IChannelFile file)
        {
            return errors;
        }

        var changesChannel = errors.Position > 0 || errors.Wander > 0 || (errors.TiltDegrees > 0 && file is FieldFile);
        if (changesChannel)
        {
            throw bench.Simulation.Error(
                $"moves APs or UAVs, which cannot change the channel in {file.Path}; "
                    + "to try a wrong survey, change the positions in the scenario instead"
            );
        }

        return errors;
    }

    private static StationDesign DesignStation(StationSpec station, BenchFile bench)
    {
        var devices = station.Devices;
        TwinDesign? OptionalTwin(DeviceKind kind) => devices.GetValueOrDefault(kind) is { } slot ? Twin(slot) : null;

        var impairments = ReadImpairments(station, bench);
        var controller = Twin(devices[DeviceKind.Controller], SimulatedBench.OpenSourceRis);
        var receiver = Twin(devices[DeviceKind.Receiver], ReceiverTwins.Names);
        return new StationDesign(station.Ap, impairments, controller, receiver, station.HasTriggerCable)
        {
            ReadingSeconds = 1 / bench.Receiver.Bandwidth.Hertz,
            Protocol = ProtocolOf(devices[DeviceKind.Controller]),
            Source = OptionalTwin(DeviceKind.Source),
            Turntable = OptionalTwin(DeviceKind.Turntable),
            Mount = station.Mount,
            Switch = DesignSwitch(station),
        };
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

    /// <summary>Null unless the controller is simulated and a profile describes its frames.</summary>
    private static ProfiledBoard? ProtocolOf(DeviceSlot controller) =>
        controller.IsSimulated && ProfileController.Serves(controller.Options)
            ? new ProfiledBoard(ControllerProfile.Of(controller.Options))
            : null;

    /// <param name="models">The names that may follow <c>simulated:</c> for this kind of device.</param>
    private static TwinDesign Twin(DeviceSlot slot, params IReadOnlyCollection<string> models)
    {
        RequireKnownModel(slot, models);
        return new TwinDesign(slot.Name, slot.Model);
    }

    private static void RequireKnownModel(DeviceSlot slot, IReadOnlyCollection<string> models)
    {
        if (slot.Model is not null && !models.Contains(slot.Model))
        {
            var orModel = models.Count == 0 ? "" : ", or \"simulated:\" and one of " + string.Join(", ", models);
            throw slot.Declaration!.Refuse("a resource string or \"simulated\"" + orModel);
        }
    }
}
