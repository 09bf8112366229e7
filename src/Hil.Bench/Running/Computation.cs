namespace Hil.Bench.Running;

/// <summary>
/// Runs long arithmetic off the thread pool, a core each, so that watchdogs are fed and replies are read meanwhile.
/// </summary>
internal static class Computation
{
    private static readonly SemaphoreSlim Cores = new(Environment.ProcessorCount);

    public static async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellationToken)
    {
        await Cores.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return await Task
                .Factory.StartNew(
                    work,
                    cancellationToken,
                    TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
                    TaskScheduler.Default
                )
                .ConfigureAwait(false);
        }
        finally
        {
            Cores.Release();
        }
    }
}
