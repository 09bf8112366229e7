namespace Hil.Bench.Stations;

/// <summary>Lets one station at a time use the devices, or the room, that several stations share.</summary>
internal sealed class SharedDeviceLock : IDisposable
{
    private readonly SemaphoreSlim _semaphore = new(1);

    /// <summary>
    /// Waits for the lock; dispose the result to release it. The wait ends because every holder's calls have deadlines.
    /// </summary>
    public async Task<IDisposable> AcquireAsync(CancellationToken cancellationToken)
    {
        await _semaphore.WaitAsync(cancellationToken).ConfigureAwait(false);
        return new Releaser(_semaphore);
    }

    public void Dispose() => _semaphore.Dispose();

    private sealed class Releaser(SemaphoreSlim semaphore) : IDisposable
    {
        public void Dispose() => semaphore.Release();
    }
}
