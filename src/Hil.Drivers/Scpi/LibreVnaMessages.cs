using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;

namespace Hil.Drivers.Scpi;

/// <summary>
/// Free-form messages to LibreVNA-GUI, which gives each query a line of its own, and before 1.6 each command too.
/// </summary>
internal static class LibreVnaMessages
{
    private static readonly string[] Branches = ["VNA:", "DEV:", "DEVICE:", "SA:", "GEN:", "GENERATOR:"];

    /// <summary>
    /// Whether that server would answer with more lines than any other, so that the identity has to be known.
    /// </summary>
    public static bool MayGetMoreLines(ScpiMessage message) =>
        message.Queries.Count > 1 || message.Headers.Except(message.Queries).Any(IsLibreVnaCommand);

    public static bool IsServer(DeviceIdentity identity) => identity.Maker == "LibreVNA";

    /// <summary>Reads the lines that answer a message, and joins the replies as other instruments do.</summary>
    public static async Task<string?> ReadRepliesAsync(
        Wire wire,
        DeviceIdentity identity,
        ScpiMessage message,
        int limit,
        CancellationToken cancellationToken
    )
    {
        var replies = new List<string>();
        string? refused = null;
        foreach (var header in new LibreVnaProtocol(identity).IsLegacyServer ? message.Headers : message.Queries)
        {
            var line = await wire.ReadLineAsync(cancellationToken, limit).ConfigureAwait(false);
            if (line == "ERROR")
            {
                refused ??= header;
            }
            else if (header.EndsWith('?'))
            {
                replies.Add(line);
            }
        }

        if (refused is not null)
        {
            throw new DeviceException(wire.Options.Name, $"it refused {UserText.Quote(refused)}.");
        }

        return replies.Count == 0 ? null : string.Join(';', replies);
    }

    private static bool IsLibreVnaCommand(string header) =>
        Branches.Any(branch => header.TrimStart(':').StartsWith(branch, StringComparison.OrdinalIgnoreCase));
}
