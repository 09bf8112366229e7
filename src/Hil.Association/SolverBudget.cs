using System.Runtime.ExceptionServices;

namespace Hil.Association;

/// <summary>
/// The threads and the time that one decision may use. It runs parallel loops and tracks the deadline.
/// </summary>
internal sealed class SolverBudget(AssociationOptions options, CancellationToken cancellationToken)
{
    private readonly ParallelOptions _parallel = new()
    {
        MaxDegreeOfParallelism = options.Threads,
        CancellationToken = cancellationToken,
    };

    /// <summary>
    /// The share of the time until the deadline that has passed; 0 without a deadline. Throws once cancelled.
    /// </summary>
    public double ElapsedShare
    {
        get
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (options.Deadline is not { } deadline)
            {
                return 0;
            }

            // The added tick makes a deadline of zero expire at once.
            var elapsed = options.Clock.GetElapsedTime(StartTimestamp);
            return (elapsed.Ticks + 1.0) / (deadline.Ticks + 1);
        }
    }

    public bool IsExpired => ElapsedShare >= 1;

    private long StartTimestamp { get; init; } = options.Clock.GetTimestamp();

    /// <summary>
    /// For work in pieces so short that handing them to another thread would cost more than it saves.
    /// </summary>
    public SolverBudget OnOneThread() =>
        new(options with { Threads = 1 }, cancellationToken) { StartTimestamp = StartTimestamp };

    /// <summary>
    /// Runs the body for each index, on the allowed threads. Its first exception is rethrown as it is.
    /// </summary>
    public void For(int count, Action<int> body)
    {
        if (options.Threads > 1 && count > 1)
        {
            try
            {
                Parallel.For(0, count, _parallel, body);
            }
            catch (AggregateException e)
            {
                ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
            }

            return;
        }

        for (var i = 0; i < count; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            body(i);
        }
    }

    /// <summary>As <see cref="For"/>, and collects the results in the order of the indices.</summary>
    public T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }
}
