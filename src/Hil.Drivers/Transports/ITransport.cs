namespace Hil.Drivers.Transports;

/// <summary>
/// Carries bytes to a device and back. A broken link is an <see cref="IOException"/>, after which it is only disposed.
/// </summary>
internal interface ITransport : IAsyncDisposable
{
    /// <summary>
    /// Whether the protocol itself marks the end of each reply. Such a transport cannot be used again after a cancelled
    /// call; on the others a cancelled read loses nothing.
    /// </summary>
    bool MarksEnd { get; }

    /// <summary>Whether bytes have arrived that a read would need a moment to fetch.</summary>
    bool HasUnfetchedBytes => false;

    /// <summary>Sends one whole message.</summary>
    /// <param name="allowed">The caller's deadline, for the protocols that pass it on to the device.</param>
    Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken);

    /// <summary>
    /// Writes a message that is sent because time has passed and not in its turn: a repeated handshake, or a
    /// keep-alive.
    /// </summary>
    Task WriteOnTimerAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken) =>
        WriteAsync(message, allowed, cancellationToken);

    /// <summary>Waits for at least one byte, or for the end of a reply.</summary>
    Task<(int Count, bool End)> ReadAsync(Memory<byte> buffer, TimeSpan allowed, CancellationToken cancellationToken);
}
