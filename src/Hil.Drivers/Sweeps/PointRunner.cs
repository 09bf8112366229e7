using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Measures a block point by point. A reading counts once the controller has confirmed that its pattern was on.
/// </summary>
internal sealed class PointRunner(ISurfaceController controller, IReceiver receiver)
{
    private const int Attempts = 8;

    // The most readings that wait for one confirmation, and are taken again if it fails.
    private const int LongestGroup = 64;

    public int Repeats { get; private set; }

    /// <summary>Whether to confirm many readings at once, where the controller can.</summary>
    public bool DefersConfirmation { get; set; }

    public async Task<Complex[]> MeasureAsync(Pattern[] block, CancellationToken cancellationToken)
    {
        var readings = new Complex[block.Length];
        await controller.ApplyAsync(block[0], cancellationToken).ConfigureAwait(false);
        for (var start = 0; start < block.Length; start += LongestGroup)
        {
            var end = Math.Min(start + LongestGroup, block.Length);
            if (DefersConfirmation && controller is IBatchConfirmingController board)
            {
                if (await TryGroupAsync(board, block, start, end, readings, cancellationToken).ConfigureAwait(false))
                {
                    continue;
                }

                Repeats++;
                await controller.ApplyAsync(block[start], cancellationToken).ConfigureAwait(false);
            }

            for (var index = start; index < end; index++)
            {
                readings[index] = await ReadConfirmedAsync(block, index, cancellationToken).ConfigureAwait(false);
            }
        }

        return readings;
    }

    /// <summary>
    /// Reads a group of patterns under one confirmation; false if that failed. It begins with the first pattern on, and
    /// ends with the one after the last.
    /// </summary>
    private async Task<bool> TryGroupAsync(
        IBatchConfirmingController board,
        Pattern[] block,
        int start,
        int end,
        Complex[] readings,
        CancellationToken cancellationToken
    )
    {
        readings[start] = await receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
        for (var index = start + 1; index < end; index++)
        {
            if (!await board.TryApplyUnconfirmedAsync(block[index], cancellationToken).ConfigureAwait(false))
            {
                return false;
            }

            readings[index] = await receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
        }

        return await ConfirmAndApplyAsync(block.ElementAtOrDefault(end), cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Reads until the controller confirms the pattern. It begins with that pattern on, and ends with the next.
    /// </summary>
    private async Task<Complex> ReadConfirmedAsync(Pattern[] block, int index, CancellationToken cancellationToken)
    {
        for (var attempt = 1; ; attempt++)
        {
            var reading = await receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
            var next = block.ElementAtOrDefault(index + 1);
            if (await ConfirmAndApplyAsync(next, cancellationToken).ConfigureAwait(false))
            {
                return reading;
            }

            Repeats++;
            if (attempt == Attempts)
            {
                throw new DeviceException(
                    controller.Name,
                    Invariant($"it lost its pattern during {Attempts} readings in a row."),
                    cure: "Check its power supply."
                );
            }

            await controller.ApplyAsync(block[index], cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<bool> ConfirmAndApplyAsync(Pattern? next, CancellationToken cancellationToken)
    {
        if (next is not null && controller is IConfirmingController board)
        {
            return await board.ConfirmAndApplyAsync(next, cancellationToken).ConfigureAwait(false);
        }

        var held = await controller.ConfirmAsync(cancellationToken).ConfigureAwait(false);
        if (held && next is not null)
        {
            await controller.ApplyAsync(next, cancellationToken).ConfigureAwait(false);
        }

        return held;
    }
}
