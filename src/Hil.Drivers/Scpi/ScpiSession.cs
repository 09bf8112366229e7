using Hil.Core.Input;
using Hil.Drivers.Connections;
using Polly.Timeout;
using static System.FormattableString;

namespace Hil.Drivers.Scpi;

/// <summary>
/// Free-form SCPI to any device. No message is ever sent twice, and a late reply is never taken for a later query's.
/// </summary>
public sealed class ScpiSession : IAsyncDisposable
{
    private const int MaxReply = 32 << 20;

    /// <summary>How long a terminator is waited for after a block.</summary>
    private static readonly TimeSpan TerminatorWait = TimeSpan.FromMilliseconds(100);

    /// <summary>A device may still be working on the message that timed out when the next handshake begins.</summary>
    private static readonly TimeSpan BusyAllowance = TimeSpan.FromSeconds(3);
    private static readonly DeviceIdentity UnknownIdentity = new("", "", "", "");

    private readonly Connection _connection;
    private DeviceIdentity? _identity;

    private ScpiSession(Connection connection) => _connection = connection;

    /// <summary>Connects to an instrument, and locks it against other processes.</summary>
    public static async Task<ScpiSession> OpenAsync(DeviceOptions options, CancellationToken cancellationToken)
    {
        var hasConnectedBefore = false;
        async Task<DeviceIdentity> ResynchroniseAsync(Wire wire, CancellationToken token)
        {
            // A new VXI-11 or HiSLIP link starts clean, and so does a first socket. A later one may end at a bridge to
            // a serial line, where the late reply still comes.
            if (wire.IsSerial || (hasConnectedBefore && !wire.MarksEnd))
            {
                await ScpiClient.IdentifyAsync(wire, token).ConfigureAwait(false);
            }

            hasConnectedBefore = true;
            return UnknownIdentity;
        }

        var handshake = new Handshake(ResynchroniseAsync, Duration: BusyAllowance);
        return new ScpiSession(await Connection.OpenAsync(options, handshake, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>
    /// Sends one message. Gives its reply, with any block in hexadecimal, or null if the message holds no query. A
    /// reply may have 32 MiB.
    /// </summary>
    public Task<string?> SendAsync(string message, CancellationToken cancellationToken)
    {
        Check(message);
        return _connection.RunAsync(
            new Operation("sending " + UserText.Quote(message), Idempotent: false),
            (wire, token) => ExchangeAsync(wire, message, token),
            cancellationToken
        );
    }

    /// <summary>Empties the error queue, and gives its entries, oldest first.</summary>
    public async Task<IReadOnlyList<string>> ReadErrorsAsync(CancellationToken cancellationToken) =>
        await _connection
            .RunAsync(
                new Operation("reading its error queue", Idempotent: false),
                (wire, token) => wire.DrainErrorsAsync(ScpiClient.ErrorQuery, token),
                cancellationToken
            )
            .ConfigureAwait(false);

    /// <summary>Closes the link, and releases the lock.</summary>
    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    /// <summary>
    /// The failure's message, with what the error queue says of it if the device merely kept silent and can be asked.
    /// </summary>
    internal async Task<string> ExplainAsync(DeviceException failure, CancellationToken cancellationToken)
    {
        if (failure.InnerException is not (TimeoutRejectedException or TimeoutException))
        {
            return failure.Message;
        }

        try
        {
            var errors = await ReadErrorsAsync(cancellationToken).ConfigureAwait(false);
            return ScpiClient.Describe([.. errors]) is { } description
                ? $"{failure.Device}: {failure.Problem} It reports {description}."
                : failure.Message;
        }
        catch (DeviceException)
        {
            return failure.Message;
        }
    }

    /// <summary>Refuses a message that the device would take for more or less than one.</summary>
    internal static void Check(string message)
    {
        if (message.AsSpan().ContainsAny('\n', '\r'))
        {
            throw new InputException(
                $"The message {UserText.Quote(message)} has a line break; "
                    + "give each message on its own, or join them with a semicolon."
            );
        }

        if (new ScpiMessage(message).ShortBlock is { } block)
        {
            throw new InputException(
                $"A block in the message {UserText.Quote(message)} "
                    + Invariant($"declares {block.Declared} bytes and has {block.Present}, ")
                    + "so it would take in the next message. Correct its length."
            );
        }
    }

    private async Task<string?> ExchangeAsync(Wire wire, string message, CancellationToken cancellationToken)
    {
        var parts = new ScpiMessage(message);
        var isSocket = !wire.IsSerial && !wire.MarksEnd;
        if (_identity is null && isSocket && LibreVnaMessages.MayGetMoreLines(parts))
        {
            // A device that does not answer is not asked again.
            _identity = UnknownIdentity;
            var reply = wire.IdentityReply ?? await wire.QueryAsync("*IDN?", cancellationToken).ConfigureAwait(false);
            _identity = ScpiText.Identity(reply) ?? UnknownIdentity;
        }

        if (_identity is null || !LibreVnaMessages.IsServer(_identity))
        {
            return await ExchangeOneLineAsync(wire, message, cancellationToken).ConfigureAwait(false);
        }

        await wire.WriteLineAsync(message, cancellationToken).ConfigureAwait(false);
        return await LibreVnaMessages
            .ReadRepliesAsync(wire, _identity, parts, MaxReply, cancellationToken)
            .ConfigureAwait(false);
    }

    private static async Task<string?> ExchangeOneLineAsync(
        Wire wire,
        string message,
        CancellationToken cancellationToken
    )
    {
        // A handshake may leave spare identities on the link, which are passed over. But if its other queries fail,
        // this message is rightly answered by the identity alone. So a harmless query first clears the link of them.
        var queries = ScpiText.Queries(message);
        if (
            wire.IdentityReply is not null
            && queries.Count > 1
            && queries.Contains("*IDN?", StringComparer.OrdinalIgnoreCase)
        )
        {
            await wire.QueryAsync("*STB?", cancellationToken).ConfigureAwait(false);
            wire.IdentityReply = null;
        }

        await wire.WriteLineAsync(message, cancellationToken).ConfigureAwait(false);
        if (queries.Count == 0)
        {
            return null;
        }

        var received = await wire.ReadReplyAsync(message, MaxReply, TerminatorWait, cancellationToken)
            .ConfigureAwait(false);
        var reply = received.ToString();
        if (reply != wire.IdentityReply)
        {
            // Replies come in order, so no spare identity can follow this one.
            wire.IdentityReply = null;
        }

        return reply;
    }
}
