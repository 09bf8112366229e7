using Hil.Bench.Files;
using Hil.Bench.Store;
using Hil.Drivers;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using Microsoft.Extensions.Logging;

namespace Hil.Bench.Stations;

/// <summary>Opens the devices that a bench file names, and no others.</summary>
/// <param name="simulated">
/// The resource of each simulated device, by its name. From here on it is opened like any other.
/// </param>
internal sealed class DeviceOpener(
    BenchFile bench,
    IReadOnlyDictionary<string, string> simulated,
    ILogger logger,
    TimeProvider clock
)
{
    // A twin waits for a core, behind other programs and all the other twins, so its deadlines are longer than a real
    // device's. Both numbers were chosen by judgement.
    private const double TwinsWithinUsualDeadlines = 16;
    private const double LeastSlowdown = 5;
    private static readonly TimeSpan LongestWatchdog = TimeSpan.FromSeconds(1000);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromHours(1);

    /// <summary>What the deadlines of twins are multiplied by.</summary>
    public double TwinDeadlineFactor { get; } = Math.Max(LeastSlowdown, simulated.Count / TwinsWithinUsualDeadlines);

    /// <summary>What the device is opened with, including any tap that records or replays its link.</summary>
    public DeviceOptions OptionsOf(DeviceSlot slot)
    {
        var options = UntappedOptionsOf(slot);
        return bench.Taps?[slot.Address].Attach(options) ?? options;
    }

    private DeviceOptions UntappedOptionsOf(DeviceSlot slot)
    {
        var options = slot.Options with { Logger = logger, Clock = clock, Drivers = bench.Drivers };
        if (!slot.IsSimulated)
        {
            // Only a real source needs guarding: a twin ends with the process that serves it.
            return options with { Guardian = bench.Guardian };
        }

        return options with
        {
            Resource = simulated.GetValueOrDefault(slot.Name)
                ?? throw new DeviceException(slot.Name, "is simulated, and no simulator was given for it."),
            Timeout = Stretched(options.Timeout, LongestTimeout),
            Watchdog = Stretched(options.Watchdog, LongestWatchdog),
        };
    }

    public async Task<OpenDevice> OpenAndRecordAsync(DeviceSlot slot, CancellationToken cancellationToken)
    {
        var device = await OpenAsync(slot, cancellationToken).ConfigureAwait(false);
        var identity = device.Identity.ToString();
        var isSimulated = slot.IsSimulated || DeviceRecord.IsOfTwin(identity);
        var record = new DeviceRecord(slot.Name, slot.KindName, OptionsOf(slot).Resource, identity, isSimulated)
        {
            HighestLevel = (device as ISurfaceController)?.Capabilities.HighestLevel,
            HasSource = (device as IReceiver)?.Capabilities.HasSource,
            ReadsFullScale = device is IReceiver { Capabilities.ReadsFullScale: true },
        };
        return new OpenDevice(slot, record, device);
    }

    public Task<IDevice> OpenAsync(DeviceSlot slot, CancellationToken cancellationToken) =>
        Devices.OpenAsync(slot.Kind, OptionsOf(slot), bench.Limits, cancellationToken);

    private TimeSpan Stretched(TimeSpan usual, TimeSpan longest) =>
        usual * TwinDeadlineFactor < longest ? usual * TwinDeadlineFactor : longest;
}
