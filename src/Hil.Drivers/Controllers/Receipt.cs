using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;

namespace Hil.Drivers.Controllers;

/// <summary>
/// A controller's answer to a message that ends in <c>SYST:CHEC?</c>, which proves that both arrived intact.
/// </summary>
/// <param name="Answers">The replies to the message's other queries.</param>
/// <param name="Error">The first error that the message caused, or 0.</param>
/// <param name="Boots">The board's boot counter, which changes at each restart.</param>
/// <param name="Latches">How many patterns it has latched.</param>
internal sealed record Receipt(string Answers, int Error, uint Boots, uint Latches)
{
    private const int LongestReply = 1 << 18;
    private const uint TagRange = 100_000;

    private static int _tag = Environment.ProcessId << 16;

    /// <summary>
    /// The commands with the check query and the terminator. A new tag makes each message's CRC, and so its receipt,
    /// its own.
    /// </summary>
    public static byte[] WithCheckQuery(Wire wire, ReadOnlySpan<byte> commands)
    {
        var tag = (uint)(wire.Options.Tap?.NextTag() ?? Interlocked.Increment(ref _tag)) % TagRange;
        return [.. commands, .. Encoding.ASCII.GetBytes(FormattableString.Invariant($";:SYST:CHEC? {tag}\n"))];
    }

    /// <summary>The last field of a reply: the CRC of all that stands before it.</summary>
    public static uint ChecksumOf(string reply) =>
        Crc32.HashToUInt32(Encoding.Latin1.GetBytes(reply[..(reply.LastIndexOf(',') + 1)]));

    /// <summary>Null unless the reply is the intact receipt of this very message.</summary>
    public static Receipt? Parse(string reply, ReadOnlySpan<byte> message)
    {
        var checkStart = reply.LastIndexOf(';') + 1;
        var fields = Array.ConvertAll(reply[checkStart..].Split(','), ParseField);
        if (fields is not [{ } error, { } boots, { } latches, { } messageCrc, { } replyCrc])
        {
            return null;
        }

        var isIntact = messageCrc == Crc32.HashToUInt32(message[..^1]) && replyCrc == ChecksumOf(reply);
        var answers = reply[..Math.Max(0, checkStart - 1)];
        return isIntact ? new Receipt(answers, (int)error, (uint)boots, (uint)latches) : null;
    }

    /// <summary>Sends commands with the check query, and reads their receipt.</summary>
    public static async Task<(Receipt Receipt, ScpiReply Reply)> ExchangeAsync(
        Wire wire,
        byte[] commands,
        CancellationToken cancellationToken
    )
    {
        var message = WithCheckQuery(wire, commands);
        await wire.WriteAsync(message, cancellationToken).ConfigureAwait(false);
        while (true)
        {
            var reply = await new ReplyReader(wire, LongestReply)
                .ReadAsync(int.MaxValue, TimeSpan.Zero, cancellationToken)
                .ConfigureAwait(false);
            var text = Encoding.Latin1.GetString(reply.Bytes);
            if (Parse(text, message) is { } receipt)
            {
                return (receipt, reply);
            }

            // A handshake that had to be repeated may be answered more than once.
            if (text != wire.IdentityReply)
            {
                throw new InvalidDataException("a message or its reply was damaged on the way");
            }
        }
    }

    /// <summary>A controller's handshake: <c>*IDN?</c>, repeated until its receipt is intact.</summary>
    public static async Task<DeviceIdentity> IdentifyAsync(Wire wire, CancellationToken cancellationToken)
    {
        var message = WithCheckQuery(wire, "*IDN?"u8);
        // The first LF ends any half-sent line.
        wire.IdentityReply = await wire.RepeatUntilAnsweredAsync(
                (byte[])[(byte)'\n', .. message],
                line => Parse(line, message) is null ? null : line,
                cancellationToken
            )
            .ConfigureAwait(false);
        return ScpiText.Identity(Parse(wire.IdentityReply, message)!.Answers)
            ?? throw ScpiText.Unexpected(wire.IdentityReply, "an identity");
    }

    /// <summary>
    /// The same as <see cref="ExchangeAsync"/> for commands without a block, whose reply has none either.
    /// </summary>
    public static async Task<Receipt> SendAsync(Wire wire, string commands, CancellationToken cancellationToken)
    {
        var (receipt, _) = await ExchangeAsync(wire, Encoding.ASCII.GetBytes(commands), cancellationToken)
            .ConfigureAwait(false);
        return receipt;
    }

    private static long? ParseField(string field) =>
        long.TryParse(field, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;
}
