using System.Runtime.CompilerServices;
using System.Text;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Conformance;

internal sealed record Check(string Name, Func<ControllerUnderTest, Task> RunAsync, bool NeedsList = false);

internal enum Outcome
{
    Passed,
    Failed,
    Skipped,
}

internal sealed record CheckResult(string Name, Outcome Outcome, string? Reason = null);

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
        var setup = ControllerSetup.Read(
            (
                await SendAsync(connection, "*CLS;:" + ControllerSetup.Query, TimeSpan.Zero, cancellationToken)
                    .ConfigureAwait(false)
            ).Answers,
            options.Name,
            limits
        );
        var board = setup.Capabilities;
        if (board.HighestLevel == 0)
        {
            throw new DeviceException(
                options.Name,
                "its bias limit allows only level 0, so nothing can be checked.",
                null,
                "Give a higher limit."
            );
        }

        // The longest check changes the pattern about forty times, and sends it about a hundred.
        var duration =
            TimeSpan.FromSeconds(20)
            + (50 * (board.Ramp + board.Settling))
            + options.WireTime(100L * (new PatternPacking(board.ElementCount, board.Levels).PatternBytes + 100));
        var fresh = setup.Commands(watchdog: TimeSpan.Zero) + ";*RST;*CLS";
        try
        {
            foreach (var check in SyntaxChecks.All.Concat(PatternChecks.All).Concat(ListChecks.All))
            {
                await SendAsync(connection, fresh, 2 * board.Ramp, cancellationToken).ConfigureAwait(false);
                yield return check.NeedsList && board.ListCapacity == 0
                    ? new CheckResult(check.Name, Outcome.Skipped, "the board has no list memory")
                    : await RunAsync(connection, check, setup, duration, cancellationToken).ConfigureAwait(false);
            }
        }
        finally
        {
            await ((Task)SendAsync(connection, fresh, 2 * board.Ramp, CancellationToken.None)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing
            );
        }
    }

    private static Task<Receipt> SendAsync(
        Connection connection,
        string commands,
        TimeSpan duration,
        CancellationToken cancellationToken
    ) =>
        connection.RunAsync(
            new Operation("setting it up", duration),
            async (wire, token) =>
                (
                    await Receipt.ExchangeAsync(wire, Encoding.ASCII.GetBytes(commands), token).ConfigureAwait(false)
                ).Receipt,
            cancellationToken
        );

    private static async Task<CheckResult> RunAsync(
        Connection connection,
        Check check,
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
            return new CheckResult(
                check.Name,
                Outcome.Failed,
                (e as DeviceException)?.Problem.TrimEnd('.') ?? e.Message
            );
        }
    }
}
