using System.Net.Sockets;

namespace Hil.SimulatedDevices.Serving;

internal static class Worker
{
    /// <summary>
    /// Runs on a thread of its own. A failure ends that connection, and never the process with the rest of the bench in
    /// it.
    /// </summary>
    public static void Start(Action work) =>
        new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception e)
                when (e
                        is IOException
                            or SocketException
                            or ObjectDisposedException
                            or OperationCanceledException
                            or InvalidDataException
                )
            {
                // The client has gone, or does not speak the protocol.
            }
            catch (Exception e)
            {
                Console.Error.WriteLine("A simulated device failed: " + e);
            }
        })
        {
            IsBackground = true,
            Name = "simulated device",
        }.Start();
}
