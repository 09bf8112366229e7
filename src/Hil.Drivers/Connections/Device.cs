namespace Hil.Drivers.Connections;

/// <summary>
/// The base of the built-in drivers. It owns the connection, restores the device's state after a reconnection, and
/// makes the device safe at closing.
/// </summary>
internal abstract class Device(Connection connection) : IRestartCounter
{
    public string Name => Options.Name;

    public DeviceIdentity Identity => connection.Identity;

    public DeviceOptions Options => connection.Options;

    public Connection Connection => connection;

    public int Restarts => connection.HandshakeCount;

    /// <summary>What a ping may take on top of the timeout.</summary>
    protected virtual TimeSpan PingDuration => TimeSpan.Zero;

    /// <summary>Connects, has <paramref name="create"/> make the driver, and sets the device up.</summary>
    public static async Task<T> OpenAsync<T>(
        DeviceOptions options,
        Handshake handshake,
        Func<Connection, Task<T>> create,
        CancellationToken cancellationToken
    )
        where T : Device
    {
        var connection = await Connection.OpenAsync(options, handshake, cancellationToken).ConfigureAwait(false);
        try
        {
            var device = await create(connection).ConfigureAwait(false);
            connection.Restore = device.RestoreAsync;
            var setUp = new Operation("setting it up", connection.RestoreDuration);
            await connection.RunAsync(setUp, device.RestoreAsync, cancellationToken).ConfigureAwait(false);
            return device;
        }
        catch
        {
            await connection.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public Task PingAsync(CancellationToken cancellationToken) =>
        connection.RunAsync(new Operation("checking that it answers", PingDuration), PingAsync, cancellationToken);

    public abstract Task MakeSafeAsync(CancellationToken cancellationToken);

    public virtual async ValueTask DisposeAsync()
    {
        // Whoever needs to know that this worked calls MakeSafeAsync first.
        if (!connection.IsUnresponsive)
        {
            using var deadline = new CancellationTokenSource(
                Options.Timeout + connection.RestoreDuration,
                Options.Clock
            );
            await PrepareToCloseAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await connection.DisposeAsync().ConfigureAwait(false);
    }

    /// <summary>The last thing said to the device before closing.</summary>
    protected virtual Task PrepareToCloseAsync(CancellationToken cancellationToken) => MakeSafeAsync(cancellationToken);

    protected abstract Task PingAsync(Wire wire, CancellationToken cancellationToken);

    /// <summary>
    /// Brings the device to the state that this driver believes it has. Runs after every handshake, the first too.
    /// </summary>
    protected abstract Task RestoreAsync(Wire wire, CancellationToken cancellationToken);
}
