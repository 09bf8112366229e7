using Hil.Drivers.Connections;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Tests.Connections;

/// <summary>How many attempts an operation gets, before and after a device has stopped answering.</summary>
public sealed class RetryPolicyTests
{
    private static readonly Operation Reading = new("taking a reading");
    private static readonly Operation Starting = new("starting a list", Idempotent: false);

    private readonly SettableClock _clock = new();
    private readonly DebugLog _log = new();
    private readonly RetryPolicy _policy;

    public RetryPolicyTests() =>
        _policy = new RetryPolicy(new DeviceOptions("vna", "") { Clock = _clock, Logger = _log });

    [Theory]
    [InlineData(typeof(TimeoutException), 3)]
    [InlineData(typeof(InvalidDataException), 6)]
    [InlineData(typeof(IOException), 12)]
    public async Task After_the_retries_are_used_up_each_operation_gets_one_attempt_until_one_succeeds(
        Type kind,
        int attempts
    )
    {
        var fault = (Exception)Activator.CreateInstance(kind)!;

        // The second round shows that the circuit opens again straight after it has closed.
        for (var round = 0; round < 2; round++)
        {
            Assert.Equal(attempts, await CountAttemptsAsync(Reading, fault));
            Assert.True(_policy.IsCircuitOpen);
            Assert.Equal(1, await CountAttemptsAsync(Reading, fault));
            Assert.Equal(1, await CountAttemptsAsync(Reading, fault));
            await _policy.ExecuteAsync(Starting, _ => Task.FromResult(0), default);
            Assert.False(_policy.IsCircuitOpen);
        }
    }

    [Fact]
    public async Task A_refusal_or_an_operation_that_may_not_be_repeated_neither_opens_nor_closes_the_circuit()
    {
        foreach (var isOpen in new[] { false, true })
        {
            Assert.Equal(1, await CountAttemptsAsync(Starting, new TimeoutException()));
            Assert.Equal(1, await CountAttemptsAsync(Reading, new DeviceException("vna", "it refused.")));
            Assert.Equal(1, await CountAttemptsAsync(Reading, new OperationCanceledException()));
            Assert.Equal(isOpen, _policy.IsCircuitOpen);
            await CountAttemptsAsync(Reading, new TimeoutException());
        }
    }

    [Fact]
    public async Task An_open_circuit_still_tries_after_the_wall_clock_was_set_back()
    {
        await CountAttemptsAsync(Reading, new TimeoutException());

        _clock.Now -= TimeSpan.FromHours(2);

        Assert.Equal(1, await CountAttemptsAsync(Reading, new TimeoutException()));
    }

    [Fact]
    public async Task Each_failed_attempt_is_logged_and_a_refusal_is_not()
    {
        await CountAttemptsAsync(Reading, new DeviceException("vna", "it refused."));
        await CountAttemptsAsync(Reading, new TimeoutException("silence"));

        Assert.Equal(Enumerable.Repeat("vna: out of step while taking a reading: silence", 3), _log.Lines);
    }

    private async Task<int> CountAttemptsAsync(Operation operation, Exception failure)
    {
        var attempts = 0;
        Task<int> FailAsync(CancellationToken token)
        {
            attempts++;
            return Task.FromException<int>(failure);
        }

        await Assert.ThrowsAsync(failure.GetType(), () => _policy.ExecuteAsync(operation, FailAsync, default));
        return attempts;
    }

    /// <summary>Its wall clock can go back, and its timers end at once.</summary>
    private sealed class SettableClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

        public override DateTimeOffset GetUtcNow() => Now;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, TimeSpan.Zero, period);
    }

    private sealed class DebugLog : ILogger
    {
        public List<string> Lines { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Lines.Add(formatter(state, exception));
    }
}
