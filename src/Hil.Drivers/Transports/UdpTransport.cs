using System.Net;
using System.Net.Sockets;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>
/// Datagrams to and from one address. Each message is one datagram, and those received are read as a stream.
/// </summary>
internal sealed class UdpTransport : ITransport
{
    private const int LongestDatagram = 65_507;

    private readonly Socket _socket;
    private readonly byte[] _datagram = new byte[LongestDatagram];
    private Memory<byte> _unread;

    private UdpTransport(Socket socket) => _socket = socket;

    public bool MarksEnd => false;

    public static async Task<ITransport> OpenAsync(VisaResource resource, CancellationToken cancellationToken)
    {
        Socket? socket = null;
        try
        {
            // No connection shows which address answers, and small boards seldom have IPv6.
            var addresses = await Dns.GetHostAddressesAsync(resource.Address, cancellationToken).ConfigureAwait(false);
            var address = addresses.MinBy(candidate => candidate.AddressFamily != AddressFamily.InterNetwork)
                ?? throw new SocketException((int)SocketError.NoData);
            socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            await socket.ConnectAsync(address, resource.Port, cancellationToken).ConfigureAwait(false);
            return new UdpTransport(socket);
        }
        catch (Exception e) when (e is SocketException or ArgumentException)
        {
            socket?.Dispose();
            throw new LinkException(
                $"cannot reach {resource.Address}: {e.Message.TrimEnd('.')}",
                "Check the host's name, or give its IP address.",
                e
            );
        }
    }

    public async Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        if (message.Length > LongestDatagram)
        {
            throw new InputException(
                Invariant($"A message has {message.Length} bytes, and a datagram holds {LongestDatagram}; use TCP.")
            );
        }

        try
        {
            await _socket.SendAsync(message, cancellationToken).ConfigureAwait(false);
        }
        catch (SocketException e)
        {
            throw Explain(e);
        }
    }

    public async Task<(int Count, bool End)> ReadAsync(
        Memory<byte> buffer,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        try
        {
            while (_unread.IsEmpty)
            {
                var length = await _socket.ReceiveAsync(_datagram, cancellationToken).ConfigureAwait(false);
                _unread = _datagram.AsMemory(0, length);
            }
        }
        catch (SocketException e)
        {
            throw Explain(e);
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return (count, false);
    }

    public ValueTask DisposeAsync()
    {
        _socket.Dispose();
        return ValueTask.CompletedTask;
    }

    private static LinkException Explain(SocketException fault) =>
        new(
            $"a datagram was not delivered: {fault.Message.TrimEnd('.')}",
            "Check the address and the port, and that the board is on.",
            fault
        );
}
