using System.Runtime.CompilerServices;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Conformance;

/// <summary>
/// Tries a controller against firmware-protocol/README.md. It latches patterns up to the bias limit, and leaves the
/// board safe.
/// </summary>
internal static class ConformanceSuite
{
    public static async IAsyncEnumerable<CheckResult> RunAsync(
        DeviceOptions options,
        SafetyLimits limits,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        var connection = await Connection
            .OpenAsync(options, new Handshake(Receipt.IdentifyAsync, IsBoard: true), cancellationToken)
            .ConfigureAwait(false);
        await using var connectionScope = connection.ConfigureAwait(false);
        var receipt = await SendAsync(connection, "*CLS;:" + ControllerSetup.Query, TimeSpan.Zero, cancellationToken)
            .ConfigureAwait(false);
        var setup = ControllerSetup.Read(receipt.Answers, options.Name, limits);
        var board = setup.Capabilities;
        if (board.HighestLevel == 0)
        {
            throw new DeviceException(
                options.Name,
                "its bias limit allows only level 0, so nothing can be checked.",
                cure: "Give a higher limit."
            );
        }

        var duration = LongestCheck(board, options);
        var resetCommands = setup.Commands(watchdog: TimeSpan.Zero) + ";*RST;*CLS";
        try
        {
            foreach (var check in SyntaxChecks.All.Concat(PatternChecks.All).Concat(ListChecks.All))
            {
                await SendAsync(connection, resetCommands, 2 * board.Ramp, cancellationToken).ConfigureAwait(false);
                yield return check.NeedsList && board.ListCapacity == 0
                    ? new CheckResult(check.Name, Outcome.Skipped, "the board has no list memory")
                    : await RunAsync(connection, check, setup, duration, cancellationToken).ConfigureAwait(false);
            }
        }
        finally
        {
            Task leaving = SendAsync(connection, resetCommands, 2 * board.Ramp, CancellationToken.None);
            await leaving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>The longest check changes the pattern about forty times, and sends it about a hundred.</summary>
    private static TimeSpan LongestCheck(ControllerCapabilities board, DeviceOptions options)
    {
        const int MostChanges = 50;
        const long MostMessages = 100;
        const int OverheadBytes = 100;
        var pauses = TimeSpan.FromSeconds(20);
        var messageBytes = new PatternPacking(board.ElementCount, board.Levels).PatternBytes + OverheadBytes;
        return pauses + (MostChanges * (board.Ramp + board.Settling)) + options.WireTime(MostMessages * messageBytes);
    }

    private static Task<Receipt> SendAsync(
        Connection connection,
        string commands,
        TimeSpan duration,
        CancellationToken cancellationToken
    ) =>
        connection.RunAsync(
            new Operation("setting it up", duration),
            (wire, token) => Receipt.SendAsync(wire, commands, token),
            cancellationToken
        );

    private static async Task<CheckResult> RunAsync(
        Connection connection,
        ConformanceCheck check,
        ControllerSetup setup,
        TimeSpan duration,
        CancellationToken cancellationToken
    )
    {
        try
        {
            await connection
                .RunAsync(
                    new Operation("being checked", duration, Idempotent: false),
                    (wire, token) => check.RunAsync(new ControllerUnderTest(wire, setup, token)),
                    cancellationToken
                )
                .ConfigureAwait(false);
            return new CheckResult(check.Name, Outcome.Passed);
        }
        catch (Exception e) when (e is NonconformanceException or DeviceException)
        {
            var reason = (e as DeviceException)?.Problem.TrimEnd('.') ?? e.Message;
            return new CheckResult(check.Name, Outcome.Failed, reason);
        }
    }
}
