using System.Threading.Channels;
using Hil.Bench.Running;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Jobs;

/// <summary>
/// Gives the bench to one job at a time. A pause is an interruption and a continue is a resume, so a paused bench is
/// a safe one, and drift is measured before it goes on.
/// </summary>
/// <param name="perform">Starts a run, or resumes the job's own if it has one. It leaves the bench safe.</param>
internal sealed class JobQueue(Func<Job, RunSettings, CancellationToken, Task> perform)
{
    public const int MaxWaiting = 100;
    private const int MaxRemembered = 200;

    private readonly Lock _gate = new();
    private readonly SortedDictionary<int, (Job Job, RunSettings Settings)> _jobs = [];
    private readonly Channel<bool> _wake = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private (CancellationTokenSource Stop, Task Ended)? _holder;
    private JobStatus _onceStopped;
    private int _lastId;

    public event Action? Changed;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Job> Jobs => Locked(() => _jobs.Values.Select(entry => entry.Job).ToArray());

    public bool IsIdle => Locked(() => _holder is null);

    /// <param name="resume">The id of a stored run to continue.</param>
    public Job Submit(RunSettings settings, string name, string? resume = null) =>
        Change(() =>
        {
            if (Jobs.Count(job => job.Status == JobStatus.Queued) >= MaxWaiting)
            {
                throw new BenchBusyException(
                    Invariant($"{MaxWaiting} jobs are waiting, which is the most allowed; cancel some, or wait.")
                );
            }

            foreach (var old in Jobs.Where(job => job.Status >= JobStatus.Completed).SkipLast(MaxRemembered))
            {
                _jobs.Remove(old.Id);
            }

            var job = new Job(++_lastId, settings.ProcedureName, name, JobStatus.Queued, resume);
            _jobs[job.Id] = (job, settings);
            return job;
        });

    /// <summary>Null when there is no such job.</summary>
    public Job? Pause(int id) =>
        Move(id, "paused", job => job.Status == JobStatus.Running ? Stop(job, JobStatus.Paused) : null);

    /// <inheritdoc cref="Pause"/>
    public Job? Continue(int id) => Move(id, "continued", job => job.Status switch
            {
                JobStatus.Paused => job with { Status = JobStatus.Queued },
                JobStatus.Stopping when _onceStopped == JobStatus.Paused => Stop(job, JobStatus.Queued),
                _ => null,
            });

    /// <inheritdoc cref="Pause"/>
    public Job? Cancel(int id) => Move(id, "cancelled", job => job.Status switch
            {
                JobStatus.Queued or JobStatus.Paused => job with { Status = JobStatus.Cancelled },
                JobStatus.Running or JobStatus.Stopping => Stop(job, JobStatus.Cancelled),
                _ => null,
            });

    /// <summary>Cancels everything at once. The task ends when whatever held the bench has let go.</summary>
    public Task CancelAllAsync() =>
        Change(() =>
        {
            foreach (var job in Jobs.Where(job => job.Status < JobStatus.Completed))
            {
                Cancel(job.Id);
            }

            _ = _holder?.Stop.CancelAsync();
            return _holder?.Ended ?? Task.CompletedTask;
        });

    /// <summary>Names the run that the running job has begun.</summary>
    public void Attach(string runId) =>
        Change(() =>
            Set(Jobs.First(job => job.Status is JobStatus.Running or JobStatus.Stopping) with { RunId = runId })
        );

    /// <summary>Lends the bench for a moment between jobs.</summary>
    public Task<T> BorrowAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken) =>
        Locked(() =>
            _holder is null
                ? Hold(work, cancellationToken)
                : throw new BenchBusyException("The bench is in use; pause or cancel the running job first.")
        );

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        await foreach (var wakeUp in _wake.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            await Locked(() =>
                {
                    var next = Jobs.FirstOrDefault(job => job.Status is JobStatus.Queued or JobStatus.Paused);
                    return _holder is null && next is { Status: JobStatus.Queued }
                        ? Start(next, cancellationToken)
                        : Task.CompletedTask;
                })
                .ConfigureAwait(false);
        }
    }

    private Task<Job> Start(Job job, CancellationToken cancellationToken)
    {
        _onceStopped = JobStatus.Cancelled;
        var settings = _jobs[job.Id].Settings;
        Change(() => Set(job with { Status = JobStatus.Running }));
        return Hold(
            async token =>
            {
                try
                {
                    await perform(job, settings, token).ConfigureAwait(false);
                    return End(job.Id, () => JobStatus.Completed, null);
                }
                catch (OperationCanceledException) when (token.IsCancellationRequested)
                {
                    return End(job.Id, () => _onceStopped, null);
                }
                catch (Exception e)
                {
                    // The service outlives any one job.
                    return End(job.Id, () => JobStatus.Failed, e.Message);
                }
            },
            cancellationToken
        );
    }

    /// <summary>Called under the lock, which the work's end waits for.</summary>
    private Task<T> Hold<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var task = Task.Run(
            async () =>
            {
                try
                {
                    return await work(stop.Token).ConfigureAwait(false);
                }
                finally
                {
                    Change(() => _holder = null);
                    stop.Dispose();
                }
            },
            CancellationToken.None
        );
        _holder = (stop, Task.WhenAny(task));
        return task;
    }

    private Job End(int id, Func<JobStatus> status, string? message) =>
        Change(() => Set(_jobs[id].Job with { Status = status(), Message = message }));

    private Job Stop(Job job, JobStatus then)
    {
        _onceStopped = then;
        _ = _holder?.Stop.CancelAsync();
        return job with { Status = JobStatus.Stopping };
    }

    private Job? Move(int id, string verb, Func<Job, Job?> next) =>
        Change(() =>
            !_jobs.TryGetValue(id, out var entry)
                ? null
                : Set(
                    next(entry.Job)
                        ?? throw new BenchBusyException(
                            Invariant($"Job {id} is {EnumWords.Of(entry.Job.Status)}, so it cannot be {verb}.")
                        )
                )
        );

    private Job Set(Job job)
    {
        _jobs[job.Id] = (job, _jobs[job.Id].Settings);
        return job;
    }

    private T Change<T>(Func<T> change)
    {
        var result = Locked(change);
        _wake.Writer.TryWrite(true);
        Changed?.Invoke();
        return result;
    }

    private T Locked<T>(Func<T> work)
    {
        lock (_gate)
        {
            return work();
        }
    }
}
