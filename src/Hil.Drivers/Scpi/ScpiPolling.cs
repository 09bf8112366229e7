using Hil.Drivers.Connections;

namespace Hil.Drivers.Scpi;

/// <summary>
/// Waits for an instrument by asking it repeatedly. The deadline of the operation ends each of these waits.
/// </summary>
internal static class ScpiPolling
{
    /// <summary>Bit 0 of the standard event status register of IEEE 488.2.</summary>
    private const int OperationCompleteBit = 1;

    // The first few polls follow at once. After that each pause is a millisecond longer than the last.
    private const int PollsWithoutPause = 2;
    private const int LongestPauseMilliseconds = 50;

    /// <summary>
    /// Whether an earlier <c>*OPC</c> takes effect in time. Unlike <c>*OPC?</c> it leaves the instrument listening.
    /// </summary>
    public static async Task<bool> WaitForCompletionAsync(
        this Wire wire,
        TimeSpan within,
        CancellationToken cancellationToken
    )
    {
        var start = wire.Options.Clock.GetTimestamp();
        for (var poll = 0; ; poll++)
        {
            var events = (int)await wire.QueryNumberAsync("*ESR?", cancellationToken).ConfigureAwait(false);
            var isComplete = (events & OperationCompleteBit) != 0;
            if (isComplete || wire.Options.Clock.GetElapsedTime(start) > within)
            {
                return isComplete;
            }

            await PauseAfterAsync(wire, poll, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Waits for a sweep on an instrument that may still say "idle" just after the trigger.</summary>
    /// <param name="surelyStarted">From then on "idle" is believed even if "busy" was never seen.</param>
    public static async Task PollSweepAsync(
        this Wire wire,
        Func<Task<bool>> isBusy,
        TimeSpan surelyStarted,
        CancellationToken cancellationToken
    )
    {
        var start = wire.Options.Clock.GetTimestamp();
        var hasStarted = false;
        for (var poll = 0; ; poll++)
        {
            hasStarted |= wire.Options.Clock.GetElapsedTime(start) >= surelyStarted;
            if (await isBusy().ConfigureAwait(false))
            {
                hasStarted = true;
            }
            else if (hasStarted)
            {
                return;
            }

            await PauseAfterAsync(wire, poll, cancellationToken).ConfigureAwait(false);
        }
    }

    private static Task PauseAfterAsync(Wire wire, int poll, CancellationToken cancellationToken)
    {
        var milliseconds = Math.Clamp(poll - PollsWithoutPause, 0, LongestPauseMilliseconds);
        return Task.Delay(TimeSpan.FromMilliseconds(milliseconds), wire.Options.Clock, cancellationToken);
    }
}
