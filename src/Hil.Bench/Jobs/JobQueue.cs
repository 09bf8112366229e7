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

    // The job or the borrower that has the bench now.
    private (CancellationTokenSource Stop, Task Finished)? _current;

    // What the running job becomes once it has stopped: paused, cancelled, or queued again.
    private JobStatus _statusAfterStop;
    private int _lastId;

    public event Action? Changed;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Job> Jobs => Locked(() => _jobs.Values.Select(entry => entry.Job).ToArray());

    public bool IsIdle => Locked(() => _current is null);

    /// <param name="resume">The id of a stored run to continue.</param>
    public Job Submit(RunSettings settings, string name, string? resume = null) =>
        ChangeAndNotify(() =>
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

            _lastId++;
            var job = new Job(_lastId, settings.ProcedureName, name, JobStatus.Queued, resume);
            _jobs[job.Id] = (job, settings);
            return job;
        });

    /// <summary>Null when there is no such job.</summary>
    public Job? Pause(int id) =>
        Transition(id, "paused", job => job.Status == JobStatus.Running ? Stop(job, JobStatus.Paused) : null);

    /// <inheritdoc cref="Pause"/>
    public Job? Continue(int id) => Transition(id, "continued", job => job.Status switch
            {
                JobStatus.Paused => job with { Status = JobStatus.Queued },
                JobStatus.Stopping when _statusAfterStop == JobStatus.Paused => Stop(job, JobStatus.Queued),
                _ => null,
            });

    /// <inheritdoc cref="Pause"/>
    public Job? Cancel(int id) => Transition(id, "cancelled", job => job.Status switch
            {
                JobStatus.Queued or JobStatus.Paused => job with { Status = JobStatus.Cancelled },
                JobStatus.Running or JobStatus.Stopping => Stop(job, JobStatus.Cancelled),
                _ => null,
            });

    /// <summary>Cancels everything at once. The task ends when whatever held the bench has let go.</summary>
    public Task CancelAllAsync() =>
        ChangeAndNotify(() =>
        {
            foreach (var job in Jobs.Where(job => job.Status < JobStatus.Completed))
            {
                Cancel(job.Id);
            }

            _ = _current?.Stop.CancelAsync();
            return _current?.Finished ?? Task.CompletedTask;
        });

    /// <summary>Names the run that the running job has begun.</summary>
    public void Attach(string runId) =>
        ChangeAndNotify(() =>
            Update(Jobs.First(job => job.Status is JobStatus.Running or JobStatus.Stopping) with { RunId = runId })
        );

    /// <summary>Gives this work sole use of the bench for a moment between jobs.</summary>
    public Task<T> BorrowAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken) =>
        Locked(() =>
        {
            if (_current is not null)
            {
                throw new BenchBusyException("The bench is in use; pause or cancel the running job first.");
            }

            return RunExclusively(work, cancellationToken);
        });

    /// <summary>Runs the jobs in order, until it is cancelled.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        await foreach (var wakeUp in _wake.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            await Locked(() => StartNextIfFree(cancellationToken)).ConfigureAwait(false);
        }
    }

    /// <summary>A paused job keeps its place, and holds up those behind it.</summary>
    private Task StartNextIfFree(CancellationToken cancellationToken)
    {
        var next = Jobs.FirstOrDefault(job => job.Status is JobStatus.Queued or JobStatus.Paused);
        var mayStart = _current is null && next?.Status == JobStatus.Queued;
        return mayStart ? Start(next!, cancellationToken) : Task.CompletedTask;
    }

    private Task<Job> Start(Job job, CancellationToken cancellationToken)
    {
        _statusAfterStop = JobStatus.Cancelled;
        var settings = _jobs[job.Id].Settings;
        ChangeAndNotify(() => Update(job with { Status = JobStatus.Running }));
        return RunExclusively(
            async token =>
            {
                try
                {
                    await perform(job, settings, token).ConfigureAwait(false);
                    return End(job.Id, () => JobStatus.Completed, null);
                }
                catch (OperationCanceledException) when (token.IsCancellationRequested)
                {
                    return End(job.Id, () => _statusAfterStop, null);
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

    /// <summary>
    /// Starts work that has the bench to itself. Call it under the lock, so that the work cannot end before it is
    /// registered.
    /// </summary>
    private Task<T> RunExclusively<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellationToken)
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
                    ChangeAndNotify(() => _current = null);
                    stop.Dispose();
                }
            },
            CancellationToken.None
        );

        // WhenAny ends with the task, but never fails.
        _current = (stop, Task.WhenAny(task));
        return task;
    }

    private Job End(int id, Func<JobStatus> status, string? message) =>
        ChangeAndNotify(() => Update(_jobs[id].Job with { Status = status(), Message = message }));

    private Job Stop(Job job, JobStatus then)
    {
        _statusAfterStop = then;
        _ = _current?.Stop.CancelAsync();
        return job with { Status = JobStatus.Stopping };
    }

    /// <param name="verb">Completes "it cannot be ...".</param>
    /// <param name="next">Gives the job's new state, or null if its present state does not allow the change.</param>
    private Job? Transition(int id, string verb, Func<Job, Job?> next) =>
        ChangeAndNotify(() =>
        {
            if (!_jobs.TryGetValue(id, out var entry))
            {
                return null;
            }

            var changed = next(entry.Job)
                ?? throw new BenchBusyException(
                    Invariant($"Job {id} is {EnumWords.Of(entry.Job.Status)}, so it cannot be {verb}.")
                );
            return Update(changed);
        });

    private Job Update(Job job)
    {
        _jobs[job.Id] = (job, _jobs[job.Id].Settings);
        return job;
    }

    private T ChangeAndNotify<T>(Func<T> change)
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
