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

    private static readonly Entry[] Coded =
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

    public static IEnumerable<string> Names => Coded.Select(entry => entry.Name).Concat(ReceiverProfile.Shipped.Keys);

    private static IEnumerable<Entry> Entries =>
        Coded.Concat(ReceiverProfile.Shipped.Select(shipped => Of(shipped.Key, shipped.Value.Value)));

    public static Task<ScpiReceiver> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var name = options.DriverAmong([.. Names]);
        var chosen =
            options.Profile is { } text ? Of("", ReceiverProfile.Parse(text, $"the profile of {options.Name}"))
            : name is null ? null
            : Entries.First(entry => entry.Name == name);
        return Device.OpenAsync(
            options,
            ScpiClient.Handshake,
            async connection =>
            {
                if (options.Profile is not null && !chosen!.Fits(connection.Identity))
                {
                    throw new DeviceException(
                        options.Name,
                        $"it is {UserText.Quote(connection.Identity.ToString())}, "
                            + "which is not among its profile's makers and models."
                    );
                }

                var receiver = (
                    chosen ?? await RecogniseAsync(connection, cancellationToken).ConfigureAwait(false)
                ).Create(connection, limits);
                options.Analyser.Check(options.Name, receiver.AnalyserKeys);
                if (options.SwapIq && receiver is not IIqReceiver)
                {
                    OptionScope.Warn(
                        options,
                        $"swap_iq is for a receiver of IQ samples, and "
                            + $"{UserText.Quote(connection.Identity.Model)} ignores it"
                    );
                }

                return receiver;
            },
            cancellationToken
        );
    }

    private static async Task<Entry> RecogniseAsync(Connection connection, CancellationToken cancellationToken)
    {
        foreach (var entry in Entries.Where(entry => entry.Fits(connection.Identity)))
        {
            // Without the IQ mode the same analyser still measures power.
            if (
                entry.Name != IqAnalyser
                || (
                    await connection
                        .RunAsync(
                            new Operation("asking for its modes"),
                            (wire, token) => wire.QueryAsync("INST:CAT?", token),
                            cancellationToken
                        )
                        .ConfigureAwait(false)
                ).Contains("BASIC", StringComparison.OrdinalIgnoreCase)
            )
            {
                return entry;
            }
        }

        throw new DeviceException(
            connection.Options.Name,
            $"no receiver driver knows {UserText.Quote(connection.Identity.ToString())}.",
            null,
            $"Describe it in a profile, or name a driver that it is compatible with: {string.Join(", ", Names)}."
        );
    }

    private static Entry Of(string name, ReceiverProfile profile) =>
        new(name, profile.Makers, profile.Models, (connection, limits) =>
            new ProfileReceiver(connection, limits, profile)
        );

    private sealed record Entry(
        string Name,
        string[] Makers,
        string[] Models,
        Func<Connection, SafetyLimits, ScpiReceiver> Create
    )
    {
        public bool Fits(DeviceIdentity identity) => Begins(identity.Maker, Makers) && Begins(identity.Model, Models);

        private static bool Begins(string field, string[] prefixes) =>
            prefixes.Length == 0
            || prefixes.Any(prefix => field.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
    }
}
