using Hil.Core.Surfaces;
using Hil.Drivers.Connections;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>Reads the messages of a board that a profile describes. Line ends between them are ignored.</summary>
internal static class BoardReplies
{
    private const int LongestReply = 1 << 22;
    private const int MostUnaskedBytes = 1 << 16;

    /// <summary>Waits for one reply, and gives the pattern in it, if it has one.</summary>
    /// <param name="name">What messages call the reply.</param>
    /// <exception cref="InvalidDataException">The board refused, or sent something else.</exception>
    public static async Task<Pattern?> ReadAsync(
        Wire wire,
        FrameTemplate expected,
        FrameTemplate? refusal,
        string name,
        CancellationToken cancellationToken
    )
    {
        while (true)
        {
            var reply = expected.Match(wire.Buffered);
            var refused = refusal?.Match(wire.Buffered).Result ?? MatchResult.Mismatch;
            if (refused == MatchResult.Complete)
            {
                throw new InvalidDataException($"it refused with {ByteText.Quote(wire.Buffered)}");
            }

            if (reply.Result == MatchResult.Complete)
            {
                wire.Consume(reply.Length);
                return reply.Pattern;
            }

            if (reply.Result == MatchResult.Incomplete || refused == MatchResult.Incomplete)
            {
                await wire.FillAsync(LongestReply, cancellationToken).ConfigureAwait(false);
            }
            else if (wire.Buffered[0] is (byte)'\r' or (byte)'\n')
            {
                wire.Consume(1);
            }
            else
            {
                throw new InvalidDataException(
                    $"it answered {ByteText.Quote(wire.Buffered)}, and the profile's {name} is \"{expected}\""
                );
            }
        }
    }

    /// <summary>
    /// Takes whatever comes until the board has been silent for so long. With no time it takes what has come already.
    /// </summary>
    public static async Task<byte[]> DrainAsync(Wire wire, TimeSpan silence, CancellationToken cancellationToken)
    {
        while (await wire.TryFillAsync(silence, LongestReply, cancellationToken).ConfigureAwait(false))
        {
            if (wire.Buffered.Length > MostUnaskedBytes)
            {
                throw new InvalidDataException($"it sends without end: {ByteText.Quote(wire.Buffered)}");
            }
        }

        var bytes = wire.Buffered.ToArray();
        wire.Consume(bytes.Length);
        return bytes;
    }

    /// <summary>Fails if the board sends anything unasked within that time.</summary>
    /// <exception cref="InvalidDataException">The board has sent more than line ends.</exception>
    public static async Task RequireSilenceAsync(Wire wire, TimeSpan silence, CancellationToken cancellationToken)
    {
        var bytes = await DrainAsync(wire, silence, cancellationToken).ConfigureAwait(false);
        if (bytes.AsSpan().ContainsAnyExcept("\r\n"u8))
        {
            throw new InvalidDataException($"it sent {ByteText.Quote(bytes)}, which its profile does not expect");
        }
    }

    /// <summary>Reads past everything up to the end of a message.</summary>
    public static async Task SkipPastAsync(Wire wire, FrameTemplate message, CancellationToken cancellationToken)
    {
        while (true)
        {
            var match = message.Match(wire.Buffered);
            if (match.Result == MatchResult.Complete)
            {
                wire.Consume(match.Length);
                return;
            }

            if (match.Result == MatchResult.Mismatch)
            {
                wire.Consume(1);
                continue;
            }

            await wire.FillAsync(LongestReply, cancellationToken).ConfigureAwait(false);
        }
    }
}
