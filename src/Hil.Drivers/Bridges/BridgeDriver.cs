using Hil.Drivers.Connections;
using Hil.Drivers.Radios;
using Hil.Drivers.Receivers;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Bridges;

/// <summary>
/// Opens whatever a resource such as <c>BRIDGE::5031</c> names. The bridge says which sort of device it has.
/// </summary>
internal sealed class BridgeDriver(DeviceKind kind) : Driver
{
    private const string DriverName = "bridge";

    public override string Name => DriverName;

    public override DeviceKind Kind => kind;

    /// <summary>Whether these options lead to a bridge.</summary>
    public static bool Serves(DeviceOptions options) =>
        options.Driver is { } driver
            ? driver.Trim().Equals(DriverName, StringComparison.OrdinalIgnoreCase)
            : VisaResource.TryParse(options.Resource, out var resource, out _) && resource.IsBridge;

    public override bool Claims(DeviceOptions options) => Serves(options);

    public override async Task<IDevice> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        if (kind == DeviceKind.Receiver)
        {
            options.Analyser.Check(options.Name, keysTaken: []);
        }

        var handshake = new BridgeHandshake(kind);
        var device = await Device
            .OpenAsync(
                options,
                handshake.ForConnection(),
                connection => Task.FromResult(Create(connection, handshake, limits)),
                cancellationToken
            )
            .ConfigureAwait(false);
        foreach (var key in IgnoredKeys(options, device))
        {
            IgnoredOptions.Warn(options, $"{key} does not apply to this bridge's {device.Identity.Model}");
        }

        return device;
    }

    /// <summary>
    /// The keys that a bridge ignores although they suit this kind of device, so that <see cref="IgnoredOptions"/> has
    /// not warned of them.
    /// </summary>
    private IEnumerable<string> IgnoredKeys(DeviceOptions options, IDevice device)
    {
        if (options.Profile is not null && kind is (DeviceKind.Receiver or DeviceKind.Controller))
        {
            yield return "profile";
        }

        if (options.SerialNumber is not null && kind == DeviceKind.Controller)
        {
            yield return "serial_number";
        }

        if (options.Channels.Count > 0 && kind == DeviceKind.Switch)
        {
            yield return "channels";
        }

        if (options.SwapIq && device is IReceiver and not IIqReceiver)
        {
            yield return "swap_iq";
        }

        foreach (var key in device is IRadio ? [] : options.Radio.KeysFor(kind))
        {
            yield return key;
        }
    }

    private BridgedDevice Create(Connection connection, BridgeHandshake handshake, SafetyLimits limits) =>
        (kind, handshake.Description.Form) switch
        {
            (DeviceKind.Controller, _) => new BridgedController(connection, handshake, limits),
            (DeviceKind.Receiver, BridgeDescription.RadioForm) => new RadioReceiver(connection, handshake),
            (DeviceKind.Receiver, BridgeDescription.AnalyserForm) => new BridgedAnalyser(connection, handshake, limits),
            (DeviceKind.Receiver, _) => new BridgedPowerReceiver(connection, handshake),
            (DeviceKind.Source, BridgeDescription.RadioForm) => new RadioSource(connection, handshake, limits),
            (DeviceKind.Source, _) => new BridgedSource(connection, handshake, limits),
            (DeviceKind.Switch, _) => new BridgedSwitch(connection, handshake),
            (DeviceKind.Turntable, _) => new BridgedTurntable(connection, handshake, limits),
            _ => new RadioFleet(connection, handshake, limits),
        };
}
