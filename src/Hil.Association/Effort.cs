namespace Hil.Association;

/// <summary>The threads and the time that one decision may spend.</summary>
internal sealed class Effort(AssociationOptions options, CancellationToken cancellationToken)
{
    private readonly long _start = options.Clock.GetTimestamp();
    private readonly ParallelOptions _parallel = new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellationToken };

    /// <summary>The share of the time until the deadline that has passed; 0 without a deadline. Throws once cancelled.</summary>
    public double Spent
    {
        get
        {
            cancellationToken.ThrowIfCancellationRequested();
            return options.Deadline is { } deadline ? (options.Clock.GetElapsedTime(_start).Ticks + 1.0) / (deadline.Ticks + 1) : 0;
        }
    }

    public bool Expired => Spent >= 1;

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
                System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
            }

            return;
        }

        for (var i = 0; i < count; i++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            body(i);
        }
    }

    public T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }
}
