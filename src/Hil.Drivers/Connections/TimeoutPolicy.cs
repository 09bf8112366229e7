using Polly;
using Polly.Timeout;

namespace Hil.Drivers.Connections;

/// <summary>Runs work under a deadline, with Polly's timeout strategy.</summary>
internal sealed class TimeoutPolicy(TimeProvider clock)
{
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromDays(1);
    private static readonly ResiliencePropertyKey<TimeSpan> TimeAllowed = new("allowed");

    private readonly ResiliencePipeline _pipeline = new ResiliencePipelineBuilder { TimeProvider = clock }
        .AddTimeout(
            new TimeoutStrategyOptions
            {
                TimeoutGenerator = call => new(call.Context.Properties.GetValue(TimeAllowed, default)),
            }
        )
        .Build();

    /// <summary>Cancels the work's token once the time allowed has passed.</summary>
    /// <exception cref="TimeoutRejectedException">The work did not end in time.</exception>
    public async Task<T> ExecuteAsync<T>(
        TimeSpan allowed,
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellationToken
    )
    {
        var context = ResilienceContextPool.Shared.Get(cancellationToken);
        context.Properties.Set(TimeAllowed, allowed < LongestTimeout ? allowed : LongestTimeout);
        try
        {
            return await _pipeline
                .ExecuteAsync(static (call, run) => new ValueTask<T>(run(call.CancellationToken)), context, work)
                .ConfigureAwait(false);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }
}
