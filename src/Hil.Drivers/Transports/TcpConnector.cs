using System.Net.Sockets;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>Opens a TCP connection, and explains why when it cannot.</summary>
internal static class TcpConnector
{
    public static async Task<NetworkStream> ConnectAsync(string host, int port, CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(host, port, cancellationToken).ConfigureAwait(false);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception e)
        {
            socket.Dispose();
            if (e is not (SocketException or ArgumentException))
            {
                throw;
            }

            var cure = (e as SocketException)?.SocketErrorCode switch
            {
                SocketError.ConnectionRefused =>
                    "Check the port number, and that the instrument's remote-control server "
                        + "(or ser2net) is switched on.",
                SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData or null =>
                    "Check the host's name, or give its IP address.",
                _ => "Check the address, the cable and any firewall.",
            };
            throw new LinkException(
                Invariant($"cannot connect to {host}, port {port}: {e.Message.TrimEnd('.')}"),
                cure,
                e
            );
        }
    }
}
