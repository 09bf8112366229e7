using System.Net;
using System.Net.Sockets;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.SimulatedDevices.Serving;

/// <summary>Opens a port on the loopback address.</summary>
internal static class LoopbackPort
{
    /// <summary>Binds the socket, makes a TCP one listen, and returns its port. A failure disposes it.</summary>
    /// <param name="port">0 for any free one.</param>
    public static int Open(Socket socket, int port)
    {
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            if (socket.SocketType == SocketType.Stream)
            {
                socket.Listen();
            }
        }
        catch (SocketException e)
        {
            socket.Dispose();
            var reason = e.Message.TrimEnd('.');
            throw new InputException(Invariant($"A simulated device cannot listen on port {port}: {reason}."), e);
        }

        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
