using Hil.Drivers.Controllers;
using Hil.Drivers.Fleets;
using Hil.Drivers.Receivers;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;

namespace Hil.Drivers;

/// <summary>
/// Opens devices, with the drivers of <see cref="DeviceOptions.Drivers"/>. With a built-in driver each is locked
/// against other processes, identified, and made safe again when it is disposed. To share one between several users in
/// a process, share the object: its calls take turns.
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
    ) =>
        (ISurfaceController)
            await OpenAsync(DeviceKind.Controller, options, limits, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// The driver follows from the identity, unless one is named or a profile given. One that records samples is also
    /// an <see cref="IIqReceiver"/>.
    /// </summary>
    public static async Task<IReceiver> OpenReceiverAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) => (IReceiver)await OpenAsync(DeviceKind.Receiver, options, limits, cancellationToken).ConfigureAwait(false);

    /// <summary>Driver: <c>scpi-generator</c>. Opening switches the output off.</summary>
    public static async Task<ISignalSource> OpenSourceAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) => (ISignalSource)await OpenAsync(DeviceKind.Source, options, limits, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// Drivers: <c>mini-circuits</c>, and <c>scpi-switch</c>, which is the default when channels are listed.
    /// </summary>
    public static async Task<IRfSwitch> OpenSwitchAsync(DeviceOptions options, CancellationToken cancellationToken) =>
        (IRfSwitch)
            await OpenAsync(DeviceKind.Switch, options, SafetyLimits.Default, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// Driver: <c>grbl</c>. Opening stops any motion and starts none. The table is also an
    /// <see cref="IReferenceableTurntable"/>.
    /// </summary>
    public static async Task<ITurntable> OpenTurntableAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) => (ITurntable)await OpenAsync(DeviceKind.Turntable, options, limits, cancellationToken).ConfigureAwait(false);

    /// <summary>Driver: <c>hil-fleet</c>. Opening switches the output off and sets the time to zero.</summary>
    public static async Task<IFleet> OpenFleetAsync(DeviceOptions options, CancellationToken cancellationToken) =>
        (IFleet)
            await OpenAsync(DeviceKind.Fleet, options, SafetyLimits.Default, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// Chooses the driver, opens the device, checks it against the limits, and tells the guardian of it.
    /// </summary>
    internal static async Task<IDevice> OpenAsync(
        DeviceKind kind,
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var driver = options.Drivers.Choose(kind, options);
        DriverChecks.RequireKnownSettings(driver, options);
        IgnoredOptions.WarnOfAll(kind, options);
        var device = await driver.OpenAsync(options, limits, cancellationToken).ConfigureAwait(false);
        try
        {
            DriverChecks.RequireSuitable(driver, device, options, limits);
            if (options.Guardian is { } guardian)
            {
                await guardian.WatchAsync(kind, options, device, cancellationToken).ConfigureAwait(false);
            }

            return device;
        }
        catch (Exception e) when (e is DeviceException or OperationCanceledException)
        {
            await device.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }
}
