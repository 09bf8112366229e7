using Hil.Core.Surfaces;
using Hil.Drivers.Controllers;
using static System.FormattableString;
using static Hil.Drivers.Conformance.ControllerUnderTest;

namespace Hil.Drivers.Conformance;

/// <summary>The checks of stored lists. They need no trigger cable, and nothing may send edges meanwhile.</summary>
internal static class ListChecks
{
    // LIST:STAT? gives four numbers: whether a list runs, its steps, the answers to its pulses, and stray edges.
    public static IEnumerable<ConformanceCheck> All =>
        [
            new("list stepped by triggers", TriggeredAsync, NeedsList: true),
            new("list stepped by the timer", TimedAsync, NeedsList: true),
            new("list memory is guarded", GuardedAsync, NeedsList: true),
        ];

    private static async Task<(Pattern[] Patterns, string Run)> UploadAsync(ControllerUnderTest board, int most)
    {
        Pattern[] patterns =
        [
            .. Enumerable.Range(0, Math.Min(most, board.Capabilities.ListCapacity)).Select(_ => board.RandomPattern()),
        ];
        var first = board.Capabilities.ListCapacity - patterns.Length;
        await board.SendAsync(Invariant($"LIST:DATA {first},{board.Block(patterns)}")).ConfigureAwait(false);
        return (patterns, Invariant($":LIST:RUN {first},{patterns.Length},{board.Crc(patterns)}"));
    }

    private static async Task TriggeredAsync(ControllerUnderTest board)
    {
        var (patterns, run) = await UploadAsync(board, 3).ConfigureAwait(false);
        await board.SendAsync("LIST:STEP TRIG;" + run).ConfigureAwait(false);
        foreach (var (step, pattern) in patterns.Index())
        {
            await board
                .PauseAsync(0.02 + (2 * (board.Capabilities.Ramp + board.Capabilities.Settling).TotalSeconds))
                .ConfigureAwait(false);
            await board.ExpectAsync("LIST:STAT?", 1, step, step, 0).ConfigureAwait(false);
            await board.ExpectPatternAsync(pattern, "in a list").ConfigureAwait(false);
            await board.SendAsync("*TRG").ConfigureAwait(false);
        }

        await board.ExpectAsync("LIST:STAT?", 0, patterns.Length, patterns.Length, 0).ConfigureAwait(false);
        await board.ExpectPatternAsync(patterns[^1], "after a list").ConfigureAwait(false);
    }

    private static async Task TimedAsync(ControllerUnderTest board)
    {
        var (patterns, run) = await UploadAsync(board, 16).ConfigureAwait(false);
        var start = await board
            .SendWithReceiptAsync(
                Invariant($"LIST:STEP TIM;DWEL {Math.Max(board.Capabilities.ShortestDwell.TotalSeconds, 1e-6):F6}")
            )
            .ConfigureAwait(false);
        await board.SendAsync(run).ConfigureAwait(false);
        // Asking all the while, as the driver may, must not make a step late.
        Receipt status;
        do
        {
            status = await board.SendWithReceiptAsync("LIST:STAT?").ConfigureAwait(false);
        } while (status.Answers[0] == '1');

        await board.ExpectAsync("LIST:STAT?", 0, patterns.Length, 0, 0).ConfigureAwait(false);
        var end = await board.SendWithReceiptAsync("*WAI").ConfigureAwait(false);
        Require(end.Latches == start.Latches + patterns.Length, $"the latch counter does not count a list's steps");
        await board.ExpectPatternAsync(patterns[^1], "after a list").ConfigureAwait(false);
    }

    private static async Task GuardedAsync(ControllerUnderTest board)
    {
        var (patterns, run) = await UploadAsync(board, 2).ConfigureAwait(false);
        var last = board.Capabilities.ListCapacity - 1;
        await board
            .SendAsync(
                Invariant($"LIST:STEP TRIG;RUN {last},1,{board.Crc(patterns[^1]) ^ 1}"),
                ControllerError.ListChanged
            )
            .ConfigureAwait(false);
        await board.SendAsync(Invariant($"LIST:RUN {last},2,0"), ControllerError.OutOfRange).ConfigureAwait(false);
        await board.SendAsync("BIAS:LIM 0;" + run, ControllerError.AboveBiasLimit).ConfigureAwait(false);
        await board.ExpectPatternAsync(board.AllOff, "after a list was refused").ConfigureAwait(false);

        await board.SendAsync(Invariant($"BIAS:LIM {board.LimitVolts};{run}")).ConfigureAwait(false);
        await board
            .SendAsync(Invariant($"LIST:DATA {last},{board.Block(board.AllOff)}"), ControllerError.SettingsConflict)
            .ConfigureAwait(false);
        await board.SendAsync("BIAS:LIM 0", ControllerError.SettingsConflict).ConfigureAwait(false);
        await board.ExpectAsync("LIST:ABOR;STAT?", 0, 0, 0, 0).ConfigureAwait(false);
        await board.SendAsync(run).ConfigureAwait(false);
        await board.ExpectAsync("PATT:FILL 0;:LIST:STAT?", 0, 0, 0, 0).ConfigureAwait(false);
        await board.ExpectPatternAsync(board.AllOff, "after a pattern was sent during a list").ConfigureAwait(false);
    }
}
