using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using Polly.Timeout;

namespace Hil.Drivers.Connections;

/// <summary>
/// Retries the operations of one link after a fault. Once an operation has used up its retries, a circuit breaker
/// opens. Each later operation then gets one attempt until one succeeds, so that a device that has gone does not hold
/// up making the bench safe.
/// </summary>
internal sealed class RetryPolicy
{
    // Each fault spends part of an operation's budget, which so allows three timeouts, six garbled replies, or twelve
    // reconnections over about four seconds. The figures were chosen by judgement.
    private const int Budget = 12;
    private const int TimeoutCost = 4;
    private const int GarbledReplyCost = 2;
    private const int BrokenLinkCost = 1;

    private const int FirstReconnectMilliseconds = 20;
    private const int LongestReconnectMilliseconds = 500;

    /// <summary>
    /// An open circuit must never refuse a call, since that call may be the one that switches RF off. Polly times the
    /// break by the wall clock, so it ends in the past, in case that clock is set back.
    /// </summary>
    private static readonly TimeSpan NoBreak = TimeSpan.FromDays(-365);

    private static readonly ResiliencePropertyKey<bool> IsIdempotent = new("idempotent");
    private static readonly ResiliencePropertyKey<int> BudgetSpent = new("spent");

    private readonly CircuitBreakerStateProvider _circuit = new();
    private readonly ResiliencePipeline _pipeline;

    public RetryPolicy(DeviceOptions options)
    {
        var retry = new RetryStrategyOptions
        {
            MaxRetryAttempts = Budget,
            ShouldHandle = attempt => new(ShouldRetry(attempt.Outcome.Exception, attempt.Context)),
            DelayGenerator = attempt => new(DelayAfter(attempt.Outcome.Exception, attempt.AttemptNumber)),
        };

        // The budget alone decides when it opens, so Polly's own thresholds are as low as it allows.
        var breaker = new CircuitBreakerStrategyOptions
        {
            ShouldHandle = attempt => new(ShouldOpenCircuit(attempt.Outcome.Exception, attempt.Context)),
            FailureRatio = 0,
            MinimumThroughput = 2,
            SamplingDuration = TimeSpan.FromDays(1),
            BreakDurationGenerator = _ => new(NoBreak),
            StateProvider = _circuit,
        };
        var builder = new ResiliencePipelineBuilder
        {
            TimeProvider = options.Clock,
            TelemetryListener = new FailedAttemptLogger(options),
        };
        _pipeline = builder.AddRetry(retry).AddCircuitBreaker(breaker).Build();
    }

    /// <summary>An operation has used up its retries, and none has succeeded since.</summary>
    public bool IsCircuitOpen => _circuit.CircuitState != CircuitState.Closed;

    /// <summary>A timeout, a garbled reply or a broken link, as against a refusal or a caller's cancellation.</summary>
    public static bool IsFault(Exception? failure) => CostOf(failure) > 0;

    /// <summary>Makes attempts until one succeeds or no retry is allowed, and then throws the last failure.</summary>
    public async Task<T> ExecuteAsync<T>(
        Operation operation,
        Func<CancellationToken, Task<T>> attempt,
        CancellationToken cancellationToken
    )
    {
        var context = ResilienceContextPool.Shared.Get(operation.Description, cancellationToken);
        context.Properties.Set(IsIdempotent, operation.Idempotent);
        try
        {
            return await _pipeline
                .ExecuteAsync(static (call, run) => new ValueTask<T>(run(call.CancellationToken)), context, attempt)
                .ConfigureAwait(false);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    private static int CostOf(Exception? failure) =>
        failure switch
        {
            TimeoutRejectedException or TimeoutException => TimeoutCost,
            InvalidDataException => GarbledReplyCost,
            IOException => BrokenLinkCost,
            _ => 0,
        };

    /// <summary>
    /// Exponential backoff before reconnecting. After any other fault the next attempt begins at once.
    /// </summary>
    private static TimeSpan DelayAfter(Exception? fault, int attemptNumber)
    {
        var backoff = Math.Min(FirstReconnectMilliseconds << attemptNumber, LongestReconnectMilliseconds);
        return fault is IOException ? TimeSpan.FromMilliseconds(backoff) : TimeSpan.Zero;
    }

    private bool ShouldRetry(Exception? failure, ResilienceContext context) =>
        IsFault(failure) && context.Properties.GetValue(IsIdempotent, false) && !IsCircuitOpen;

    /// <summary>
    /// Charges a fault to the operation's budget. A circuit that is open already stays so after any failure.
    /// </summary>
    private bool ShouldOpenCircuit(Exception? failure, ResilienceContext context)
    {
        if (IsCircuitOpen)
        {
            return failure is not null;
        }

        if (!IsFault(failure))
        {
            return false;
        }

        var spent = context.Properties.GetValue(BudgetSpent, 0) + CostOf(failure);
        context.Properties.Set(BudgetSpent, spent);
        return spent >= Budget && !context.CancellationToken.IsCancellationRequested;
    }
}
