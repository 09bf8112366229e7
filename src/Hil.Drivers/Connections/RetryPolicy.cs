using System.Runtime.CompilerServices;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace Hil.Drivers.Connections;

/// <summary>The deadlines and retries of one link.</summary>
internal sealed class RetryPolicy(TimeProvider clock)
{
    // Each fault spends part of this: three silences, six garbled replies, or twelve reconnections over about four
    // seconds.
    private const int Budget = 12;

    private static readonly ResiliencePropertyKey<TimeSpan> Limit = new("limit");
    private static readonly ResiliencePropertyKey<StrongBox<int>> Spent = new("spent");

    private readonly ResiliencePipeline _deadline = new ResiliencePipelineBuilder { TimeProvider = clock }
        .AddTimeout(
            new TimeoutStrategyOptions
            {
                TimeoutGenerator = call => new(call.Context.Properties.GetValue(Limit, default)),
            }
        )
        .Build();

    private readonly ResiliencePipeline _retry = new ResiliencePipelineBuilder { TimeProvider = clock }
        .AddRetry(
            new RetryStrategyOptions
            {
                MaxRetryAttempts = Budget,
                ShouldHandle = call =>
                    new(
                        Cost(call.Outcome.Exception) is > 0 and var cost
                            && (call.Context.Properties.GetValue(Spent, new()).Value += cost) < Budget
                    ),
                DelayGenerator = call =>
                    new(
                        TimeSpan.FromMilliseconds(
                            call.Outcome.Exception is IOException ? Math.Min(20 << call.AttemptNumber, 500) : 0
                        )
                    ),
            }
        )
        .Build();

    /// <summary>Silence, nonsense or a broken link, as against a refusal or a caller's cancellation.</summary>
    public static bool IsFault(Exception e) => Cost(e) > 0;

    public Task<T> WithDeadlineAsync<T>(
        TimeSpan limit,
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellationToken
    ) =>
        ExecuteAsync(
            _deadline,
            Limit,
            limit < TimeSpan.FromDays(1) ? limit : TimeSpan.FromDays(1),
            work,
            cancellationToken
        );

    public Task<T> RetryAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken) =>
        ExecuteAsync(_retry, Spent, new StrongBox<int>(), work, cancellationToken);

    private static int Cost(Exception? fault) =>
        fault switch
        {
            TimeoutRejectedException or TimeoutException => 4,
            InvalidDataException => 2,
            IOException => 1,
            _ => 0,
        };

    private static async Task<T> ExecuteAsync<T, TValue>(
        ResiliencePipeline pipeline,
        ResiliencePropertyKey<TValue> key,
        TValue value,
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellationToken
    )
    {
        var context = ResilienceContextPool.Shared.Get(cancellationToken);
        context.Properties.Set(key, value);
        try
        {
            return await pipeline
                .ExecuteAsync(
                    static async (call, run) => await run(call.CancellationToken).ConfigureAwait(false),
                    context,
                    work
                )
                .ConfigureAwait(false);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }
}
