using Hil.Drivers.Controllers;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Drivers.Sweeps;

/// <summary>
/// Polls a controller while its list runs, and judges from its counts whether every trigger was answered.
/// </summary>
internal static class ListMonitor
{
    // A list has stalled when no step has ended for a part of the timeout and some steps. These were chosen by
    // judgement.
    private const int StallTimeoutDivisor = 6;
    private const int StallSteps = 4;

    /// <summary>The most by which the pace seen so far may lengthen the wait for the list's end.</summary>
    private const double MostSlowdown = 1.2;

    private const double LongestPollMilliseconds = 250;

    /// <summary>The status once the list has ended, gone wrong or stalled.</summary>
    /// <param name="started">The timestamp at which the list was started.</param>
    public static async Task<ListStatus> WaitForEndAsync(
        IListController controller,
        int count,
        ListPace pace,
        long started,
        CancellationToken cancellationToken
    )
    {
        var clock = controller.Options.Clock;
        var stallTime = (controller.Options.Timeout / StallTimeoutDivisor) + (StallSteps * pace.Step);
        var longestPause = Math.Min(stallTime.TotalMilliseconds, LongestPollMilliseconds);
        var stepsDone = -1;
        var lastProgress = 0L;
        while (true)
        {
            var asked = clock.GetTimestamp();
            var status = await controller.ReadListStatusAsync(cancellationToken).ConfigureAwait(false);
            if (status.Steps > stepsDone)
            {
                stepsDone = status.Steps;
                lastProgress = clock.GetTimestamp();
            }

            var hasStalled = clock.GetElapsedTime(lastProgress, asked) > stallTime;
            if (!status.Running || status.Strays > 0 || hasStalled)
            {
                return status;
            }

            // Asking a moment too soon costs a whole round trip, and an analyser takes a little longer than it says.
            var observed = clock.GetElapsedTime(started, asked) / Math.Max(1, stepsDone);
            var step = observed > pace.Step ? pace.Step * Math.Min(observed / pace.Step, MostSlowdown) : pace.Step;
            var left = ((count - stepsDone) * step) - clock.GetElapsedTime(asked);
            var pause = Math.Clamp(Math.Ceiling(left.TotalMilliseconds), 1, longestPause);
            await Task.Delay(TimeSpan.FromMilliseconds(pause), clock, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>What went wrong with a list of so many patterns; null if nothing did.</summary>
    public static string? FindFault(ListStatus status, int count, ListPace pace)
    {
        if (status.Strays > 0)
        {
            return Invariant($"{status.Strays} stray triggers or late steps");
        }

        if (status.Answers == 0)
        {
            return "the receiver did not answer the first trigger";
        }

        var answersDue = pace.Stepping.ByTimer ? 1 : count;
        var isComplete = !status.Running && status.Steps == count && status.Answers == answersDue;
        return isComplete ? null : Invariant($"the list stopped after {status.Steps} of {count} patterns");
    }
}
