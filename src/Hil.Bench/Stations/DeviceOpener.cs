using Hil.Bench.Files;
using Hil.Drivers;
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
    // The usual deadlines allow for one device. A twin waits for a core, behind other programs and all the other twins.
    private const double TwinsWithinUsualDeadlines = 16;
    private const double LeastSlowdown = 5;
    private static readonly TimeSpan LongestWatchdog = TimeSpan.FromSeconds(1000);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromHours(1);

    /// <summary>What the deadlines of twins are multiplied by.</summary>
    public double Slowdown { get; } = Math.Max(LeastSlowdown, simulated.Count / TwinsWithinUsualDeadlines);

    public DeviceOptions OptionsOf(DeviceSlot slot) =>
        bench.Taps?[slot.Address].Attach(UntappedOptionsOf(slot)) ?? UntappedOptionsOf(slot);

    private DeviceOptions UntappedOptionsOf(DeviceSlot slot)
    {
        var options = slot.Options with { Logger = logger, Clock = clock, Drivers = bench.Drivers };
        if (!slot.IsSimulated)
        {
            // A twin ends with the process that serves it.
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

    public Task<IDevice> OpenAsync(DeviceSlot slot, CancellationToken cancellationToken) =>
        Devices.OpenAsync(slot.Kind, OptionsOf(slot), bench.Limits, cancellationToken);

    private TimeSpan Stretched(TimeSpan usual, TimeSpan longest) =>
        usual * Slowdown < longest ? usual * Slowdown : longest;
}
