using System.Threading.Channels;
using Hil.Bench.Jobs;
using Hil.Bench.Running;

namespace Hil.Bench.Tests.Jobs;

public sealed class JobQueueTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource _stop = new();
    private readonly Channel<(Job Job, TaskCompletionSource End)> _started = Channel.CreateUnbounded<(
        Job,
        TaskCompletionSource
    )>();
    private readonly JobQueue _queue;

    public JobQueueTests()
    {
        _queue = new JobQueue(
            (job, _, token) =>
            {
                var end = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                _queue.Attach($"run of {job.Name}");
                _started.Writer.TryWrite((job, end));
                return end.Task.WaitAsync(token);
            }
        );
        _ = _queue.RunAsync(_stop.Token);
    }

    [Fact]
    public async Task Jobs_run_in_turn_and_a_failure_does_not_stop_the_next()
    {
        Submit("a", "b");

        (await StartedAsync()).End.SetException(new InvalidOperationException("broken"));
        (await StartedAsync()).End.SetResult();

        await UntilAsync(JobStatus.Failed, JobStatus.Completed);
        Assert.Equal("broken", _queue.Jobs[0].Message);
    }

    [Fact]
    public async Task A_paused_job_holds_the_queue_lends_the_bench_and_continues_its_own_run()
    {
        Submit("a", "b");
        await StartedAsync();
        await Assert.ThrowsAsync<BenchBusyException>(() => _queue.BorrowAsync(_ => Task.FromResult(1), default));

        _queue.Pause(1);
        await UntilAsync(JobStatus.Paused, JobStatus.Queued);
        Assert.Equal(7, await _queue.BorrowAsync(_ => Task.FromResult(7), default));
        _queue.Continue(1);

        Assert.Equal("run of a", (await StartedAsync()).Job.RunId);
    }

    [Fact]
    public async Task Cancelling_all_ends_the_running_job_and_starts_no_other()
    {
        Submit("a", "b", "c");
        await StartedAsync();

        await _queue.CancelAllAsync().WaitAsync(Patience);

        Assert.All(_queue.Jobs, job => Assert.Equal(JobStatus.Cancelled, job.Status));
        Assert.Contains(
            "is cancelled, so it cannot be paused",
            Assert.Throws<BenchBusyException>(() => _queue.Pause(1)).Message,
            StringComparison.Ordinal
        );
        Assert.Null(_queue.Cancel(99));
    }

    [Fact]
    public async Task The_queue_has_a_limit()
    {
        Submit("running");
        await StartedAsync();
        Submit([.. Enumerable.Repeat("waiting", JobQueue.MaxWaiting)]);

        Assert.Contains(
            "100 jobs are waiting",
            Assert.Throws<BenchBusyException>(() => Submit("one more")).Message,
            StringComparison.Ordinal
        );
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }

    private void Submit(params string[] names) => Array.ForEach(names, name => _queue.Submit(new RunSettings(), name));

    private Task<(Job Job, TaskCompletionSource End)> StartedAsync() =>
        _started.Reader.ReadAsync().AsTask().WaitAsync(Patience);

    private Task UntilAsync(params JobStatus[] statuses) =>
        Eventually.TrueAsync(() => _queue.IsIdle && _queue.Jobs.Select(job => job.Status).SequenceEqual(statuses));
}
