using System.Net.Sockets;

namespace Hil.Drivers.Transports;

/// <summary>A raw TCP socket: an instrument's port 5025, or a serial line behind ser2net.</summary>
internal sealed class SocketTransport(NetworkStream stream) : ITransport
{
    public bool MarksEnd => false;

    public Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken) =>
        stream.WriteAsync(message, cancellationToken).AsTask();

    public async Task<(int Count, bool End)> ReadAsync(
        Memory<byte> buffer,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        var count = await stream.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
        if (count == 0)
        {
            throw new EndOfStreamException();
        }

        return (count, false);
    }

    public ValueTask DisposeAsync() => stream.DisposeAsync();
}
