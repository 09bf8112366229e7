using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Fleets;
using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;

namespace Hil.Drivers;

/// <summary>
/// Opens devices. Each is locked against other processes, identified, and made safe again when it is disposed.
/// To share one between several users in a process, share the object: its calls take turns.
/// </summary>
public static class Devices
{
    /// <summary>
    /// Drivers: <c>hil</c> (the default) and <c>open-source-ris</c>. Opening leaves the pattern as it is.
    /// </summary>
    public static async Task<ISurfaceController> OpenControllerAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        OptionScope.Check(DeviceKind.Controller, options);
        return options.DriverAmong(SurfaceController.DriverName, OpenSourceRis.DriverName) == OpenSourceRis.DriverName
            ? await OpenSourceRis.OpenAsync(options, cancellationToken)
            : await SurfaceController.OpenAsync(options, limits, cancellationToken);
    }

    /// <summary>
    /// The driver follows from the identity, unless one is named or a profile given. One that records samples is also
    /// an <see cref="IIqReceiver"/>.
    /// </summary>
    public static async Task<IReceiver> OpenReceiverAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        OptionScope.Check(DeviceKind.Receiver, options);
        return await ReceiverCatalogue.OpenAsync(options, limits, cancellationToken);
    }

    /// <summary>Driver: <c>scpi-generator</c>. Opening switches the output off.</summary>
    public static async Task<ISignalSource> OpenSourceAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        OptionScope.Check(DeviceKind.Source, options);
        options.DriverAmong(SignalGenerator.DriverName);
        return await Device.OpenAsync(
            options,
            ScpiClient.Greeting,
            connection => Task.FromResult(new SignalGenerator(connection, limits)),
            cancellationToken
        );
    }

    /// <summary>
    /// Drivers: <c>mini-circuits</c>, and <c>scpi-switch</c>, which is the default when channels are listed.
    /// </summary>
    public static async Task<IRfSwitch> OpenSwitchAsync(DeviceOptions options, CancellationToken cancellationToken)
    {
        OptionScope.Check(DeviceKind.Switch, options);
        var name = options.DriverAmong(MiniCircuitsSwitch.DriverName, ScpiSwitch.DriverName);
        var hasChannels = options.Channels.Count > 0;
        if (name == MiniCircuitsSwitch.DriverName && hasChannels)
        {
            OptionScope.Warn(options, $"channels is for the driver {ScpiSwitch.DriverName}, and {name} ignores it");
        }

        return name == ScpiSwitch.DriverName || (name is null && hasChannels)
            ? await ScpiSwitch.OpenAsync(options, cancellationToken)
            : await MiniCircuitsSwitch.OpenAsync(options, cancellationToken);
    }

    /// <summary>
    /// Driver: <c>grbl</c>. Opening stops any motion and starts none. The table is also an
    /// <see cref="IReferenceableTurntable"/>. If its board restarts on opening and does not home, disposing parks it at
    /// zero, unless this token or that of the last move has been cancelled.
    /// </summary>
    public static async Task<ITurntable> OpenTurntableAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        OptionScope.Check(DeviceKind.Turntable, options);
        options.DriverAmong(GrblTurntable.DriverName);
        return await GrblTurntable.OpenAsync(options, limits, cancellationToken);
    }

    /// <summary>Driver: <c>hil-fleet</c>. Opening switches the output off and sets the time to zero.</summary>
    public static async Task<IFleet> OpenFleetAsync(DeviceOptions options, CancellationToken cancellationToken)
    {
        OptionScope.Check(DeviceKind.Fleet, options);
        options.DriverAmong(ScpiFleet.DriverName);
        return await ScpiFleet.OpenAsync(options, cancellationToken);
    }

    internal static async Task<IDevice> OpenAsync(
        DeviceKind kind,
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) =>
        kind switch
        {
            DeviceKind.Controller => await OpenControllerAsync(options, limits, cancellationToken),
            DeviceKind.Receiver => await OpenReceiverAsync(options, limits, cancellationToken),
            DeviceKind.Source => await OpenSourceAsync(options, limits, cancellationToken),
            DeviceKind.Switch => await OpenSwitchAsync(options, cancellationToken),
            DeviceKind.Turntable => await OpenTurntableAsync(options, limits, cancellationToken),
            _ => await OpenFleetAsync(options, cancellationToken),
        };
}
