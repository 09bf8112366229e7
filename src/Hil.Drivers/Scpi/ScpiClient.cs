using Hil.Core.Input;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Scpi;

/// <summary>
/// The SCPI exchanges that drivers are made of: queries, commands that are checked against the error queue, and
/// settings that are read back. Call them inside an operation of a <see cref="Connection"/>.
/// </summary>
internal static class ScpiClient
{
    public const string ErrorQuery = "SYST:ERR?";
    private const int MaxErrors = 32;
    private const int ErrorsDescribed = 3;
    private const int LongestErrorText = 200;
    private const int LongestIdentity = 1000;

    public static Handshake Handshake { get; } = new(IdentifyAsync);

    /// <summary>Asks <c>*IDN?</c>, and reads past whatever is not shaped like its reply.</summary>
    public static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        string? IfIdentity(string line) => ScpiText.Identity(line) is null ? null : line;

        if (wire.IsSerial)
        {
            // The first LF ends any half-sent line.
            wire.IdentityReply = await wire.RepeatUntilAnsweredAsync(
                    "\n*IDN?\n"u8.ToArray(),
                    IfIdentity,
                    cancellationToken
                )
                .ConfigureAwait(false);
        }
        else
        {
            await wire.WriteLineAsync("*IDN?", cancellationToken).ConfigureAwait(false);
            wire.IdentityReply = await wire.ReadUntilAsync(IfIdentity, cancellationToken).ConfigureAwait(false);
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
        if (reply.Bytes.Length == 0)
        {
            throw new InvalidDataException($"the reply to {UserText.Quote(query)} is empty");
        }

        return reply;
    }

    /// <summary>Reads the reply to a message, past any spare replies to the handshake's <c>*IDN?</c>.</summary>
    /// <param name="linger">How long to wait for a terminator after a block.</param>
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
            var isSpareIdentity =
                !asksIdentity && reply.Bytes.Length <= LongestIdentity && reply.Text == wire.IdentityReply;
            if (!isSpareIdentity)
            {
                return reply;
            }
        }
    }

    /// <summary>Sends commands that return at once, and fails if the instrument refuses one.</summary>
    public static async Task SendAsync(this Wire wire, string commands, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(commands, cancellationToken).ConfigureAwait(false);
        var errors = await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false);
        wire.ThrowIfAny(errors, commands);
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
    public static async Task SendAndWaitAsync(this Wire wire, string commands, CancellationToken cancellationToken)
    {
        await wire.WriteLineAsync(commands, cancellationToken).ConfigureAwait(false);
        var reply = await wire.QueryAsync("*OPC?;:" + ErrorQuery, cancellationToken).ConfigureAwait(false);
        if (reply.Split(';', 2) is not [var done, var entry] || ScpiText.Number(done) != 1)
        {
            throw ScpiText.Unexpected(reply, "1 and an error entry");
        }

        if (IsError(entry))
        {
            var later = await wire.DrainErrorsAsync(ErrorQuery, cancellationToken).ConfigureAwait(false);
            wire.ThrowIfAny([entry, .. later], commands);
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
        while (errors.Count < MaxErrors)
        {
            var entry = await wire.QueryAsync(query, cancellationToken).ConfigureAwait(false);
            if (!IsError(entry))
            {
                break;
            }

            errors.Add(entry);
        }

        return errors;
    }

    /// <summary>The first few entries of an error queue as one line; null if there are none.</summary>
    public static string? Describe(List<string> errors)
    {
        if (errors.Count == 0)
        {
            return null;
        }

        var entries = errors
            .Distinct()
            .Take(ErrorsDescribed)
            .Select(entry => entry[..Math.Min(entry.Length, LongestErrorText)]);
        return UserText.OneLine(string.Join(" and ", entries));
    }

    public static void ThrowIfAny(this Wire wire, List<string> errors, string commands)
    {
        if (Describe(errors) is { } description)
        {
            throw new DeviceException(wire.Options.Name, $"it refused {UserText.Quote(commands)}: {description}.");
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
                cure: "Choose a value within its range."
            );
        }
    }

    /// <summary>Whether an entry of the error queue says that a command was not understood.</summary>
    private static bool IsCommandError(string entry) => CodeOf(entry) is <= -100 and > -200;

    // The number decides: the text for "no error" differs from maker to maker.
    private static bool IsError(string entry)
    {
        var code = CodeOf(entry);
        if (!double.IsInteger(code))
        {
            throw ScpiText.Unexpected(entry, "an error entry");
        }

        return code != 0;
    }

    private static double CodeOf(string entry) => ScpiText.Number(entry.Split(',', 2)[0]);
}
