using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>
/// Chooses a receiver's driver: the profile given, the driver named, or the one that its identity calls for.
/// </summary>
internal static class ReceiverCatalogue
{
    private const string IqAnalyser = "keysight-x";
    private static readonly string[] Keysight = ["Keysight", "Agilent"];

    private static readonly Entry[] DriversInCode =
    [
        new("keysight-pna", Keysight, ["N52", "E5080", "E5081", "P50", "P93", "M937", "M98"], (connection, limits) =>
            new KeysightPna(connection, limits)
        ),
        new(IqAnalyser, Keysight, ["N90"], (connection, limits) => new KeysightXSeries(connection, limits)),
        new("rs-znb", ["Rohde"], ["ZNB", "ZNA", "ZVA"], (connection, limits) =>
            new RohdeSchwarzZnb(connection, limits)
        ),
        new("librevna", ["LibreVNA"], [], (connection, limits) => new LibreVna(connection, limits)),
    ];

    public static IEnumerable<string> Names =>
        DriversInCode.Select(entry => entry.Name).Concat(ReceiverProfile.Shipped.Keys);

    private static IEnumerable<Entry> Entries =>
        DriversInCode.Concat(ReceiverProfile.Shipped.Select(shipped => FromProfile(shipped.Key, shipped.Value.Value)));

    public static Task<ScpiReceiver> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var chosen = ChosenBy(options);
        return Device.OpenAsync(
            options,
            ScpiClient.Handshake,
            connection => CreateAsync(connection, chosen, limits, cancellationToken),
            cancellationToken
        );
    }

    /// <summary>The profile given, or else the driver named; null if the identity is to decide.</summary>
    private static Entry? ChosenBy(DeviceOptions options)
    {
        var name = options.DriverAmong([.. Names]);
        if (options.Profile is { } text)
        {
            return FromProfile("", ReceiverProfile.Parse(text, $"the profile of {options.Name}"));
        }

        return name is null ? null : Entries.First(entry => entry.Name == name);
    }

    private static async Task<ScpiReceiver> CreateAsync(
        Connection connection,
        Entry? chosen,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var options = connection.Options;
        var identity = connection.Identity;
        if (options.Profile is not null && !chosen!.Fits(identity))
        {
            throw new DeviceException(
                options.Name,
                $"it is {UserText.Quote(identity.ToString())}, which is not among its profile's makers and models."
            );
        }

        var entry = chosen ?? await RecogniseAsync(connection, cancellationToken).ConfigureAwait(false);
        var receiver = entry.Create(connection, limits);
        options.Analyser.Check(options.Name, receiver.AnalyserKeys);
        if (options.SwapIq && receiver is not IIqReceiver)
        {
            IgnoredOptions.Warn(
                options,
                $"swap_iq is for a receiver of IQ samples, and {UserText.Quote(identity.Model)} ignores it"
            );
        }

        return receiver;
    }

    private static async Task<bool> HasIqModeAsync(Connection connection, CancellationToken cancellationToken)
    {
        var modes = await connection
            .RunAsync(
                new Operation("asking for its modes"),
                (wire, token) => wire.QueryAsync("INST:CAT?", token),
                cancellationToken
            )
            .ConfigureAwait(false);
        return modes.Contains("BASIC", StringComparison.OrdinalIgnoreCase);
    }

    private static async Task<Entry> RecogniseAsync(Connection connection, CancellationToken cancellationToken)
    {
        foreach (var entry in Entries.Where(entry => entry.Fits(connection.Identity)))
        {
            // Without the IQ mode the same analyser still measures power.
            if (entry.Name != IqAnalyser || await HasIqModeAsync(connection, cancellationToken).ConfigureAwait(false))
            {
                return entry;
            }
        }

        throw new DeviceException(
            connection.Options.Name,
            $"no receiver driver knows {UserText.Quote(connection.Identity.ToString())}.",
            cure: $"Describe it in a profile, or name a driver that it is compatible with: {string.Join(", ", Names)}."
        );
    }

    private static Entry FromProfile(string name, ReceiverProfile profile) =>
        new(name, profile.Makers, profile.Models, (connection, limits) =>
            new ProfileReceiver(connection, limits, profile)
        );

    /// <summary>A driver, with how the makers and models that it serves begin. An empty list fits any.</summary>
    private sealed record Entry(
        string Name,
        string[] Makers,
        string[] Models,
        Func<Connection, SafetyLimits, ScpiReceiver> Create
    )
    {
        public bool Fits(DeviceIdentity identity) =>
            StartsWithAny(identity.Maker, Makers) && StartsWithAny(identity.Model, Models);

        private static bool StartsWithAny(string field, string[] prefixes) =>
            prefixes.Length == 0
            || prefixes.Any(prefix => field.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
    }
}
