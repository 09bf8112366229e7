using Hil.Bench.Files;
using Hil.Drivers;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Stations;

/// <summary>Opens the devices that a bench file names, and no others.</summary>
/// <param name="simulated">The resource of each simulated device, by its name. From here on it is opened like any other.</param>
internal sealed class SlotOpener(SafetyLimits limits, IReadOnlyDictionary<string, string> simulated, ILogger logger, TimeProvider clock)
{
    public DeviceOptions OptionsOf(DeviceSlot slot) =>
        slot.Options with
        {
            Resource = !slot.IsSimulated
                ? slot.Options.Resource
                : simulated.GetValueOrDefault(slot.Name) ?? throw new DeviceException(slot.Name, "is simulated, and no simulator was given for it."),
            Logger = logger,
            Clock = clock,
        };

    public Task<IDevice> OpenAsync(DeviceSlot slot, CancellationToken cancellationToken) =>
        Devices.OpenAsync(slot.Kind, OptionsOf(slot), limits, cancellationToken);
}
