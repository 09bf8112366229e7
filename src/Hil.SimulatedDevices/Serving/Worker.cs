using System.Net.Sockets;

namespace Hil.SimulatedDevices.Serving;

/// <summary>The background threads of the simulated devices.</summary>
internal static class Worker
{
    /// <summary>
    /// Runs the work on a thread of its own. A failure ends that connection, and never the process with the rest of the
    /// bench in it.
    /// </summary>
    public static void Start(Action work)
    {
        var thread = new Thread(() => Run(work)) { IsBackground = true, Name = "simulated device" };
        thread.Start();
    }

    private static void Run(Action work)
    {
        try
        {
            work();
        }
        catch (Exception e) when (IsDisconnection(e) || e is InvalidDataException)
        {
            // The client has gone, or does not speak the protocol.
        }
        catch (Exception e)
        {
            Console.Error.WriteLine("A simulated device failed: " + e);
        }
    }

    private static bool IsDisconnection(Exception e) =>
        e is IOException or SocketException or ObjectDisposedException or OperationCanceledException;
}
