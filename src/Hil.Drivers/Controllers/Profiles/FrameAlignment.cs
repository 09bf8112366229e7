using Hil.Drivers.Connections;
using static System.FormattableString;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>
/// Checks and restores the alignment of frames on a board that finds their ends only by counting bytes. Once one byte
/// is lost or added, such a board would latch every later pattern shifted, and still acknowledge each.
/// </summary>
/// <param name="answerTime">How long after a frame's last byte its acknowledgement has surely begun.</param>
internal sealed class FrameAlignment(Wire wire, ControllerProfile profile, TimeSpan answerTime)
{
    /// <summary>
    /// Sends a frame, holding its last byte back for a while. The acknowledgement is left to be read.
    /// </summary>
    /// <exception cref="DeviceException">The board is out of step, and cannot be brought back.</exception>
    public async Task SendCheckedAsync(byte[] frame, CancellationToken cancellationToken)
    {
        var isEarly = await IsAnsweredAsync(frame.AsMemory(..^1), cancellationToken).ConfigureAwait(false);

        // After a header, filling up could make a command of any byte.
        var isOnlyLevels = profile.Frame.Parts.Count == 1;
        if (isEarly && isOnlyLevels)
        {
            await RealignAsync(cancellationToken).ConfigureAwait(false);
            isEarly = await IsAnsweredAsync(frame.AsMemory(..^1), cancellationToken).ConfigureAwait(false);
        }

        if (isEarly)
        {
            throw new DeviceException(
                wire.Options.Name,
                "it answered before the last of a frame's "
                    + Invariant($"{frame.Length} bytes, so it would latch shifted patterns."),
                cure: "Reset the board, and check that it expects as many bytes as hil apply --dry-run prints."
            );
        }

        await wire.WriteAsync(frame.AsMemory(^1..), cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Bisects on how many bytes the board lacks for a whole frame. The bytes sent are those of level 0.
    /// </summary>
    private async Task RealignAsync(CancellationToken cancellationToken)
    {
        var filler = profile.Frame.Write(profile.AllOff);
        var least = 1;
        var most = filler.Length;
        while (least < most)
        {
            var sent = (least + most) / 2;
            if (await IsAnsweredAsync(filler.AsMemory(..sent), cancellationToken).ConfigureAwait(false))
            {
                // It lacked n <= sent, and has put the other sent - n into its next frame.
                least = filler.Length - (sent - least);
                most = filler.Length;
            }
            else
            {
                least = 1;
                most -= sent;
            }
        }

        await IsAnsweredAsync(filler.AsMemory(..least), cancellationToken).ConfigureAwait(false);
    }

    private async Task<bool> IsAnsweredAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
    {
        await wire.WriteAsync(bytes, cancellationToken).ConfigureAwait(false);
        var answer = await BoardReplies
            .DrainAsync(wire, answerTime + wire.Options.WireTime(bytes.Length), cancellationToken)
            .ConfigureAwait(false);
        return answer.Length > 0;
    }
}
