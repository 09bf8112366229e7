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
        await controller.ApplyAsync(block[0], cancellationToken);
        for (var start = 0; start < block.Length; start += LongestGroup)
        {
            var end = Math.Min(start + LongestGroup, block.Length);
            if (DefersConfirmation && controller is IDeferringController board)
            {
                if (await TryGroupAsync(board, block, start, end, readings, cancellationToken))
                {
                    continue;
                }

                Repeats++;
                await controller.ApplyAsync(block[start], cancellationToken);
            }

            for (var index = start; index < end; index++)
            {
                readings[index] = await ReadConfirmedAsync(block, index, cancellationToken);
            }
        }

        return readings;
    }

    /// <summary>Begins with the first pattern on, and ends with the one after the last.</summary>
    private async Task<bool> TryGroupAsync(
        IDeferringController board,
        Pattern[] block,
        int start,
        int end,
        Complex[] readings,
        CancellationToken cancellationToken
    )
    {
        readings[start] = await receiver.ReadAsync(cancellationToken);
        for (var index = start + 1; index < end; index++)
        {
            if (!await board.TryApplyUnconfirmedAsync(block[index], cancellationToken))
            {
                return false;
            }

            readings[index] = await receiver.ReadAsync(cancellationToken);
        }

        return await ConfirmAndApplyAsync(block.ElementAtOrDefault(end), cancellationToken);
    }

    /// <summary>Begins with its pattern on, and ends with the next.</summary>
    private async Task<Complex> ReadConfirmedAsync(Pattern[] block, int index, CancellationToken cancellationToken)
    {
        for (var attempt = 1; ; attempt++)
        {
            var reading = await receiver.ReadAsync(cancellationToken);
            if (await ConfirmAndApplyAsync(block.ElementAtOrDefault(index + 1), cancellationToken))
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

            await controller.ApplyAsync(block[index], cancellationToken);
        }
    }

    private async Task<bool> ConfirmAndApplyAsync(Pattern? next, CancellationToken cancellationToken)
    {
        if (next is not null && controller is IConfirmingController board)
        {
            return await board.ConfirmAndApplyAsync(next, cancellationToken);
        }

        var held = await controller.ConfirmAsync(cancellationToken);
        if (held && next is not null)
        {
            await controller.ApplyAsync(next, cancellationToken);
        }

        return held;
    }
}
