using Hil.Drivers.Connections;

namespace Hil.Drivers.Bridges;

/// <summary>A device that a Python program serves. That program makes it safe whenever the connection ends.</summary>
internal abstract class BridgedDevice : Device
{
    /// <summary>No operation, and no restoring of state, calls more of the user's functions.</summary>
    private const int MostCalls = 3;

    private readonly BridgeHandshake _handshake;

    protected BridgedDevice(Connection connection, BridgeHandshake handshake)
        : base(connection)
    {
        _handshake = handshake;
        connection.RestoreDuration = LongestOperation;
    }

    protected BridgeDescription Description => _handshake.Description;

    /// <inheritdoc cref="BridgeHandshake.Instance"/>
    protected string Instance => _handshake.Instance;

    /// <summary>A ping waits its turn behind any function that is running, and a radio's waits for samples.</summary>
    protected override TimeSpan PingDuration => TimeSpan.FromSeconds(Description.Timeout);

    /// <summary>
    /// The bridge reports a slow function itself, and can say where it is stuck. This covers a frozen bridge.
    /// </summary>
    private TimeSpan LongestOperation => TimeSpan.FromSeconds(MostCalls * Description.Timeout);

    public override Task MakeSafeAsync(CancellationToken cancellationToken) =>
        RunAsync("making it safe", (wire, token) => wire.CallAsync("make_safe", null, token), cancellationToken);

    /// <summary>Runs an exchange, with time for the user's functions.</summary>
    /// <param name="description">Completes "failed while ...".</param>
    protected Task RunAsync(
        string description,
        Func<Wire, CancellationToken, Task> exchange,
        CancellationToken cancellationToken
    ) => Connection.RunAsync(new Operation(description, LongestOperation), exchange, cancellationToken);

    /// <summary>Runs an exchange that has a result, with time for the user's functions.</summary>
    /// <param name="description">Completes "failed while ...".</param>
    protected Task<T> RunAsync<T>(
        string description,
        Func<Wire, CancellationToken, Task<T>> exchange,
        CancellationToken cancellationToken
    ) => Connection.RunAsync(new Operation(description, LongestOperation), exchange, cancellationToken);

    protected override Task PingAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.CallAsync("ping", null, cancellationToken);

    protected override Task RestoreAsync(Wire wire, CancellationToken cancellationToken) => Task.CompletedTask;
}
