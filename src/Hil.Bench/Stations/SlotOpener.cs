using Hil.Drivers.Diagnosis;
using Hil.Bench.Files;
using Hil.Drivers;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Stations;

/// <summary>Opens the devices that a bench file names, and no others.</summary>
/// <param name="simulated">The resource of each simulated device, by its name. From here on it is opened like any other.</param>
internal sealed class SlotOpener(SafetyLimits limits, IReadOnlyDictionary<string, string> simulated, ILogger logger, TimeProvider clock)
{
    public DeviceOptions OptionsOf(DeviceSlot slot) => slot.Options with
    {
        Resource = !slot.IsSimulated ? slot.Options.Resource
            : simulated.GetValueOrDefault(slot.Name) ?? throw new DeviceException(slot.Name, "is simulated, and no simulator was given for it."),
        Logger = logger,
        Clock = clock,
    };

    public async Task<IDevice> OpenAsync(DeviceSlot slot, CancellationToken cancellationToken) => slot.Kind switch
    {
        DeviceKind.Controller => await Devices.OpenControllerAsync(OptionsOf(slot), limits, cancellationToken),
        DeviceKind.Receiver => await Devices.OpenReceiverAsync(OptionsOf(slot), limits, cancellationToken),
        DeviceKind.Source => await Devices.OpenSourceAsync(OptionsOf(slot), limits, cancellationToken),
        DeviceKind.Turntable => await Devices.OpenTurntableAsync(OptionsOf(slot), limits, cancellationToken),
        DeviceKind.Switch => await Devices.OpenSwitchAsync(OptionsOf(slot), cancellationToken),
        _ => await Devices.OpenFleetAsync(OptionsOf(slot), cancellationToken),
    };
}
