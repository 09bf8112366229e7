using System.Text;
using Hil.Core.Input;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Scpi;

/// <summary>SCPI exchanges on a wire whose turn the caller holds.</summary>
internal static class ScpiClient
{
    public const string ErrorQuery = "SYST:ERR?";
    private const int MaxErrors = 32;

    public static Handshake Handshake { get; } = new(IdentifyAsync);

    public static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        string? Shaped(string line) => ScpiText.Identity(line) is null ? null : line;

        if (wire.IsSerial)
        {
            // The first LF ends any half-sent line.
            wire.IdentityReply = await wire.RepeatUntilAnsweredAsync("\n*IDN?\n"u8.ToArray(), Shaped, cancellationToken)
                .ConfigureAwait(false);
        }
        else
        {
            await wire.WriteLineAsync("*IDN?", cancellationToken).ConfigureAwait(false);
            wire.IdentityReply = await wire.ReadUntilAsync(Shaped, cancellationToken).ConfigureAwait(false);
        }

        wire.TerminatorMayFollow = false;
        return ScpiText.Identity(wire.IdentityReply)!;
    }

    public static async Task<string> QueryAsync(this Wire wire, string query, CancellationToken cancellationToken) =>
        (await wire.FetchAsync(query, Wire.MaxLine, cancellationToken).ConfigureAwait(false)).Text;

    public static async Task<double> QueryNumberAsync(
        this Wire wire,
        string query,
        CancellationToken cancellationToken
    ) => ScpiText.Numbers(await wire.QueryAsync(query, cancellationToken).ConfigureAwait(false), 1)[0];

    /// <summary>
    /// Sends a query whose reply may hold blocks, and refuses a reply of more than about <paramref name="limit"/>
    /// bytes.
    /// </summary>
    public static async Task<ScpiReply> FetchAsync(
        this Wire wire,
        string query,
        int limit,
        CancellationToken cancellationToken
    )
    {
        await wire.WriteLineAsync(query, cancellationToken).ConfigureAwait(false);
        var reply = await wire.ReadReplyAsync(query, limit, TimeSpan.Zero, cancellationToken).ConfigureAwait(false);
        if (reply.Bytes.Length <= 0)
        {
            throw new InvalidDataException($"the reply to {UserText.Quote(query)} is empty");
        }

        return reply;
    }

    public static async Task<ScpiReply> ReadReplyAsync(
        this Wire wire,
        string message,
        int limit,
        TimeSpan linger,
        CancellationToken cancellationToken
    )
    {
        var queries = ScpiText.Queries(message);
        var asksIdentity = queries is [var only] && only.Equals("*IDN?", StringComparison.OrdinalIgnoreCase);
        while (true)
        {
            var reply = await new ReplyReader(wire, limit)
                .ReadAsync(queries.Count, linger, cancellationToken)
                .ConfigureAwait(false);
            if (
                asksIdentity
                || reply.Bytes.Length > 1000
                || Encoding.Latin1.GetString(reply.Bytes).Trim() != wire.IdentityReply
            )
            {
                return reply;
            }
        }
    }

    /// <summary>Sends commands that return at once, and fails if the instrument refuses one.</summary>
    public static async Task SendAsync(this Wire wire, string commands, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(commands, cancellationToken).ConfigureAwait(false);
        wire.ThrowIfAny(await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false), commands);
    }

    /// <summary>
    /// Sends a command that some models lack, and fails only if the instrument knows it and refuses it.
    /// </summary>
    public static async Task SendIfKnownAsync(this Wire wire, string command, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(command, cancellationToken).ConfigureAwait(false);
        var errors = await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false);
        errors.RemoveAll(IsCommandError);
        wire.ThrowIfAny(errors, command);
    }

    /// <summary>Sends commands, and waits until what they start has finished.</summary>
    /// <remarks>
    /// The query is a message of its own because an instrument drops the rest of a message after a command that it does
    /// not know.
    /// </remarks>
    public static async Task CompleteAsync(this Wire wire, string commands, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(commands, cancellationToken).ConfigureAwait(false);
        var reply = await wire.QueryAsync("*OPC?;:" + ErrorQuery, cancellationToken).ConfigureAwait(false);
        if (reply.Split(';', 2) is not [var done, var entry] || ScpiText.Number(done) != 1)
        {
            throw ScpiText.Unexpected(reply, "1 and an error entry");
        }

        if (IsError(entry))
        {
            wire.ThrowIfAny(
                [entry, .. await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false)],
                commands
            );
        }
    }

    /// <summary>The entries of the error queue, oldest first.</summary>
    public static async Task<List<string>> DrainErrorsAsync(
        this Wire wire,
        string query,
        CancellationToken cancellationToken
    )
    {
        var errors = new List<string>();
        while (
            errors.Count < MaxErrors
            && await wire.QueryAsync(query, cancellationToken).ConfigureAwait(false) is var entry
            && IsError(entry)
        )
        {
            errors.Add(entry);
        }

        return errors;
    }

    public static string? Describe(List<string> errors) =>
        errors.Count == 0
            ? null
            : UserText.OneLine(
                string.Join(" and ", errors.Distinct().Take(3).Select(entry => entry[..Math.Min(entry.Length, 200)]))
            );

    public static void ThrowIfAny(this Wire wire, List<string> errors, string commands)
    {
        if (Describe(errors) is { } complaint)
        {
            throw new DeviceException(wire.Options.Name, $"it refused {UserText.Quote(commands)}: {complaint}.");
        }
    }

    /// <summary>
    /// Fails unless the instrument really has the value, since some clamp what they cannot do without a word.
    /// </summary>
    public static async Task VerifyAsync(
        this Wire wire,
        string query,
        string setting,
        double wanted,
        double tolerance,
        CancellationToken cancellationToken
    )
    {
        var found = await wire.QueryNumberAsync(query, cancellationToken).ConfigureAwait(false);
        if (Math.Abs(found - wanted) > tolerance)
        {
            throw new DeviceException(
                wire.Options.Name,
                FormattableString.Invariant($"it was asked for a {setting} of {wanted} and has set {found}."),
                null,
                "Choose a value within its range."
            );
        }
    }

    /// <summary>
    /// Asks again and again, less and less often, until the answer is yes. The operation's deadline ends the wait.
    /// </summary>
    public static async Task PollAsync(this Wire wire, Func<Task<bool>> isDone, CancellationToken cancellationToken)
    {
        for (var asked = 0; !await isDone().ConfigureAwait(false); asked++)
        {
            await Task.Delay(
                    TimeSpan.FromMilliseconds(Math.Clamp(asked - 2, 0, 50)),
                    wire.Options.Clock,
                    cancellationToken
                )
                .ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Whether an earlier <c>*OPC</c> takes effect in time. Unlike <c>*OPC?</c> it leaves the instrument listening.
    /// </summary>
    public static async Task<bool> FinishesAsync(this Wire wire, TimeSpan within, CancellationToken cancellationToken)
    {
        var start = wire.Options.Clock.GetTimestamp();
        var finished = false;
        await wire.PollAsync(
                async () =>
                    (
                        finished =
                            ((int)await wire.QueryNumberAsync("*ESR?", cancellationToken).ConfigureAwait(false) & 1)
                            != 0
                    )
                    || wire.Options.Clock.GetElapsedTime(start) > within,
                cancellationToken
            )
            .ConfigureAwait(false);
        return finished;
    }

    /// <summary>Waits for a sweep on an instrument that may still say "idle" just after the trigger.</summary>
    /// <param name="surelyStarted">From then on "idle" is believed even if "busy" was never seen.</param>
    public static Task PollSweepAsync(
        this Wire wire,
        Func<Task<bool>> isBusy,
        TimeSpan surelyStarted,
        CancellationToken cancellationToken
    )
    {
        var start = wire.Options.Clock.GetTimestamp();
        var started = false;
        return wire.PollAsync(
            async () =>
            {
                started |= wire.Options.Clock.GetElapsedTime(start) >= surelyStarted;
                var busy = await isBusy().ConfigureAwait(false);
                started |= busy;
                return started && !busy;
            },
            cancellationToken
        );
    }

    /// <summary>Whether an entry of the error queue says that a command was not understood.</summary>
    private static bool IsCommandError(string entry) => ScpiText.Number(entry.Split(',', 2)[0]) is <= -100 and > -200;

    // The number decides: the text for "no error" differs from maker to maker.
    private static bool IsError(string entry)
    {
        if (ScpiText.Number(entry.Split(',', 2)[0]) is var code && double.IsInteger(code))
        {
            return code != 0;
        }

        throw ScpiText.Unexpected(entry, "an error entry");
    }
}
