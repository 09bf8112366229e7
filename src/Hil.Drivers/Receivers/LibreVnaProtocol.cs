using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Receivers;

/// <summary>
/// The SCPI dialect of the server in LibreVNA-GUI: one command a line, text only, and no error queue.
/// </summary>
internal sealed class LibreVnaProtocol(DeviceIdentity identity)
{
    /// <summary>Bits 5 and 4 of the standard event status register of IEEE 488.2.</summary>
    private const int CommandOrExecutionError = 32 | 16;

    private static readonly (string Query, ReceiverFlags Flag)[] FlagQueries =
    [
        ("DEV:STA:ADCOVER?", ReceiverFlags.Overloaded),
        ("DEV:STA:UNLO?", ReceiverFlags.Unlocked),
        ("DEV:STA:UNLEV?", ReceiverFlags.Unlevelled),
    ];

    /// <summary>How long an old server may go on showing the last sweep as finished.</summary>
    public static TimeSpan SlowestStart { get; } = TimeSpan.FromMilliseconds(600);

    /// <summary>
    /// Before 1.6 every command gets a line in reply, <c>*OPC?</c> does not wait, and a new sweep is slow to show as
    /// unfinished.
    /// </summary>
    public bool IsLegacyServer { get; } =
        !Version.TryParse(identity.Firmware.TrimStart('v').Split('-')[0], out var version)
        || version < new Version(1, 6);

    public static async Task<ReceiverFlags> ReadFlagsAsync(Wire wire, CancellationToken cancellationToken)
    {
        var flags = ReceiverFlags.None;
        foreach (var (query, flag) in FlagQueries)
        {
            if (await AskAsync(wire, query, cancellationToken).ConfigureAwait(false))
            {
                flags |= flag;
            }
        }

        return flags;
    }

    public static async Task<bool> AskAsync(Wire wire, string query, CancellationToken cancellationToken) =>
        await wire.QueryAsync(query, cancellationToken).ConfigureAwait(false) switch
        {
            "TRUE" => true,
            "FALSE" => false,
            var reply => throw ScpiText.Unexpected(reply, "TRUE or FALSE"),
        };

    /// <summary>Waits for the end of the sweep.</summary>
    public Task WaitAsync(Wire wire, CancellationToken cancellationToken) =>
        IsLegacyServer
            ? wire.PollSweepAsync(
                async () => await wire.QueryAsync("VNA:ACQ:FIN?", cancellationToken).ConfigureAwait(false) != "TRUE",
                SlowestStart,
                cancellationToken
            )
            : wire.QueryNumberAsync("*OPC?", cancellationToken);

    /// <summary>Sends a command, and tells whether it was taken.</summary>
    public async Task<bool> TrySendAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        if (IsLegacyServer)
        {
            return await wire.ReadLineAsync(cancellationToken).ConfigureAwait(false) == "";
        }

        var events = (int)await wire.QueryNumberAsync("*ESR?", cancellationToken).ConfigureAwait(false);
        return (events & CommandOrExecutionError) == 0;
    }
}
