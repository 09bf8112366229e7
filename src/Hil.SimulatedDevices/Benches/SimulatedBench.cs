using Hil.Core.Randomness;
using Hil.Core.Scenarios;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Controllers;
using Hil.SimulatedDevices.Physics;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Sources;
using Hil.SimulatedDevices.Switches;
using Hil.SimulatedDevices.Triggers;
using Hil.SimulatedDevices.Turntables;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Benches;

/// <summary>Twins joined by the physics of one hall, each served on a link of its own.</summary>
/// <param name="noiseDraw">Chooses another sequence of noise for the same surfaces.</param>
internal sealed class SimulatedBench(Scenario scenario, SurveyErrors errors, LinkDesign links, long noiseDraw)
    : IDisposable
{
    public const string OpenSourceRis = "open-source-ris";
    public const string ScpiSwitch = "scpi-switch";

    private const string DefaultReceiver = "keysight-x";

    // That board's serial number has three digits.
    private const int OpenSourceRisSerials = 256;

    private readonly SimulatedHall _hall = new(scenario, errors);
    private readonly Dictionary<string, DeviceServer> _servers = [];
    private readonly Dictionary<int, (DrivenSurface Surface, TriggerCable? Cable)> _stations = [];

    /// <summary>By device name.</summary>
    public IReadOnlyDictionary<string, DeviceServer> Servers => _servers;

    /// <summary>By AP. The truth is here for tests; procedures get only <see cref="Resources"/>.</summary>
    public IReadOnlyDictionary<int, (DrivenSurface Surface, TriggerCable? Cable)> Stations => _stations;

    /// <summary>The hall as it truly is, for tests.</summary>
    public Scenario Truth => _hall.Truth;

    /// <summary>The VISA resource string of each device, by its name.</summary>
    public Dictionary<string, string> Resources =>
        _servers.ToDictionary(entry => entry.Key, entry => entry.Value.Resource);

    public void AddFleet(string name) => Serve(name, _hall.Fleet, 0);

    /// <summary>Starts the twins of one AP.</summary>
    public void Add(StationDesign design)
    {
        var ap = design.Ap;
        var surface = new DrivenSurface(scenario.AccessPoints[ap].Surface, design.Faults, scenario.Seed, ap);
        var cable = design.HasTriggerCable ? new TriggerCable() : null;
        _stations[ap] = (surface, cable);
        AddController(design, surface, cable);

        var channel = _hall.ChannelAt(ap);
        var tone = AddTonePath(design, channel);
        var noise = SeededRandom.Create(scenario.Seed, Invariant($"receiver {ap}"), noiseDraw);
        var port = new RadioPort(surface, _hall, ap, channel, design.Faults, tone, noise);
        AddReceiver(design, port, cable);
    }

    public void Dispose()
    {
        foreach (var server in _servers.Values)
        {
            server.Dispose();
        }
    }

    /// <summary>The antenna that the switch has chosen: the calibration antenna, a stream's, or none.</summary>
    private static Illumination? ToneSource(
        StationDesign design,
        ISimulatedSwitch? contacts,
        SimulatedTurntable? table,
        FlyingChannel channel
    )
    {
        var isOnCalibrationAntenna = contacts is null || contacts.Port == design.Switch?.CalibrationPort;
        if (isOnCalibrationAntenna)
        {
            var mount = table is null ? TableMount.ThetaPhi : design.Mount;
            var axes = table?.Direction ?? design.Faults.SourceDirection;
            var amplitude = Math.Pow(10, -design.Faults.RangeLossDb / 20);
            return (surface, weights) =>
                amplitude * design.Faults.Range.Output(surface, weights, mount, axes.Theta.Degrees, axes.Phi.Degrees);
        }

        var ports = design.Faults.StreamWiring ?? design.Switch!.StreamPorts;
        var stream = ports.ToList().IndexOf(contacts!.Port ?? -1);
        return stream < 0 ? null : (surface, weights) => channel.Outputs(surface, weights)[stream];
    }

    private static SimulatedDevice CreateController(StationDesign design, Surface surface, TriggerCable? cable)
    {
        if (design.Controller.Model == OpenSourceRis)
        {
            return new SimulatedOpenSourceRis();
        }

        if (design.Protocol is { } protocol)
        {
            return new SimulatedFrameBoard(protocol);
        }

        return new SimulatedController(new ControllerBoard(surface.Rows, surface.Columns, surface.WireLevels), cable);
    }

    private static SimulatedDevice CreateSwitch(SwitchDesign design)
    {
        var ports = design.StreamPorts.Append(design.CalibrationPort).Max() + 1;
        return design.Twin.Model == ScpiSwitch
            ? new SimulatedScpiSwitch(ports)
            : new SimulatedMiniCircuitsSwitch(Math.Max(2, ports));
    }

    private void AddController(StationDesign design, DrivenSurface surface, TriggerCable? cable)
    {
        var nominal = scenario.AccessPoints[design.Ap].Surface;
        var controller = CreateController(design, nominal, cable);

        // A board of a fixed size may not suit the surface. The host then refuses it, and still switches it off.
        var outputs = (ISimulatedSurface)controller;
        if (outputs.Pattern.Count == nominal.ElementCount)
        {
            outputs.Latched += surface.Latch;
        }

        Serve(design.Controller.Name, controller, design.Ap);
    }

    /// <summary>Starts the generator, the turntable and the switch, where the design has them.</summary>
    private TonePath AddTonePath(StationDesign design, FlyingChannel channel)
    {
        var ap = design.Ap;
        var generator = design.Source is { } source ? Serve(source.Name, new SimulatedGenerator(), ap) : null;
        var table = design.Turntable is { } turntable ? Serve(turntable.Name, new SimulatedTurntable(), ap) : null;
        var rfSwitch = design.Switch is { } wiring ? Serve(wiring.Twin.Name, CreateSwitch(wiring), ap) : null;
        var contacts = (ISimulatedSwitch?)rfSwitch;
        return new TonePath(generator, () => ToneSource(design, contacts, table, channel), design.ReadingSeconds);
    }

    private void AddReceiver(StationDesign design, RadioPort port, TriggerCable? cable)
    {
        var receiver = ReceiverTwins.Create(design.Receiver.Model ?? DefaultReceiver, port, cable);
        var random = SeededRandom.Create(scenario.Seed, Invariant($"receiver faults {design.Ap}"), noiseDraw);
        receiver.Faults = new FaultInjector(design.Faults.Receiver, random);
        Serve(design.Receiver.Name, receiver, design.Ap);
    }

    private T Serve<T>(string name, T twin, int ap)
        where T : SimulatedDevice
    {
        // Another seed is another surface, so a calibration of one must not pass for the other's.
        twin.SerialNumber =
            twin is SimulatedOpenSourceRis
                ? Invariant($"{(scenario.Seed + ap) % OpenSourceRisSerials}")
                : Invariant($"SIM{scenario.Seed}-{ap}");
        twin.ModelsTime = links.RealTime;
        _servers[name] = DeviceServer.Start(twin, links.For(twin));
        return twin;
    }
}
