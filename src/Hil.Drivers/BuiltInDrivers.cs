using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Controllers.Profiles;
using Hil.Drivers.Fleets;
using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Sources;
using Hil.Drivers.Switches;
using Hil.Drivers.Turntables;

namespace Hil.Drivers;

/// <summary>
/// The drivers of this release. Where no driver is named, the last one that claims a device is taken. So for each kind
/// the default comes first, and those that claim fewer devices come after it.
/// </summary>
internal static class BuiltInDrivers
{
    /// <summary>The receiver driver that goes by the profile, or else by the instrument's identity.</summary>
    private const string ByIdentity = "auto";

    public static IEnumerable<Driver> All =>
        [
            Create(SurfaceController.DriverName, DeviceKind.Controller, SurfaceController.OpenAsync, ClaimsAll),
            Create(OpenSourceRis.DriverName, DeviceKind.Controller, WithoutLimits(OpenSourceRis.OpenAsync)),
            Create(
                ProfileController.DriverName,
                DeviceKind.Controller,
                ProfileController.OpenAsync,
                ProfileController.Serves
            ),
            Create(ByIdentity, DeviceKind.Receiver, OpenByIdentityAsync, ClaimsAll),
            .. ReceiverCatalogue.Names.Select(name => Create(name, DeviceKind.Receiver, ReceiverCatalogue.OpenAsync)),
            Create(SignalGenerator.DriverName, DeviceKind.Source, OpenGeneratorAsync, ClaimsAll),
            Create(MiniCircuitsSwitch.DriverName, DeviceKind.Switch, WithoutLimits(OpenMiniCircuitsAsync), ClaimsAll),
            Create(ScpiSwitch.DriverName, DeviceKind.Switch, WithoutLimits(ScpiSwitch.OpenAsync), HasChannels),
            Create(GrblTurntable.DriverName, DeviceKind.Turntable, GrblTurntable.OpenAsync, ClaimsAll),
            Create(ScpiFleet.DriverName, DeviceKind.Fleet, WithoutLimits(ScpiFleet.OpenAsync), ClaimsAll),
            .. Enum.GetValues<DeviceKind>().Select(kind => new BridgeDriver(kind)),
        ];

    private static bool ClaimsAll(DeviceOptions options) => true;

    private static bool HasChannels(DeviceOptions options) => options.Channels.Count > 0;

    private static Task<ScpiReceiver> OpenByIdentityAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) => ReceiverCatalogue.OpenAsync(options with { Driver = null }, limits, cancellationToken);

    private static Task<SignalGenerator> OpenGeneratorAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    ) =>
        Device.OpenAsync(
            options,
            ScpiClient.Handshake,
            connection => Task.FromResult(new SignalGenerator(connection, limits)),
            cancellationToken
        );

    private static Task<MiniCircuitsSwitch> OpenMiniCircuitsAsync(
        DeviceOptions options,
        CancellationToken cancellationToken
    )
    {
        if (HasChannels(options))
        {
            IgnoredOptions.Warn(
                options,
                $"channels is for the driver {ScpiSwitch.DriverName}, and {MiniCircuitsSwitch.DriverName} ignores it"
            );
        }

        return MiniCircuitsSwitch.OpenAsync(options, cancellationToken);
    }

    private static Func<DeviceOptions, SafetyLimits, CancellationToken, Task<T>> WithoutLimits<T>(
        Func<DeviceOptions, CancellationToken, Task<T>> open
    ) => (options, _, cancellationToken) => open(options, cancellationToken);

    private static DelegateDriver<T> Create<T>(
        string name,
        DeviceKind kind,
        Func<DeviceOptions, SafetyLimits, CancellationToken, Task<T>> open,
        Predicate<DeviceOptions>? claims = null
    )
        where T : IDevice => new(name, kind, open, claims);

    /// <summary>A driver that is made of a function to open a device and a function to claim one.</summary>
    private sealed class DelegateDriver<T>(
        string name,
        DeviceKind kind,
        Func<DeviceOptions, SafetyLimits, CancellationToken, Task<T>> open,
        Predicate<DeviceOptions>? claims
    ) : Driver
        where T : IDevice
    {
        public override string Name => name;

        public override DeviceKind Kind => kind;

        public override bool Claims(DeviceOptions options) => claims?.Invoke(options) ?? false;

        public override async Task<IDevice> OpenAsync(
            DeviceOptions options,
            SafetyLimits limits,
            CancellationToken cancellationToken
        ) => await open(options, limits, cancellationToken).ConfigureAwait(false);
    }
}
