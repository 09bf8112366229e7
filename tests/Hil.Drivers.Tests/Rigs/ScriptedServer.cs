using System.Net.Sockets;
using System.Text;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Rigs;

/// <summary>A loopback server that misbehaves as a test says.</summary>
internal sealed class ScriptedServer(Action<NetworkStream> serve) : IDisposable
{
    private readonly SocketEndpoint _endpoint = new(0, oneAtATime: false, (stream, _) => serve(stream));

    public int Port => _endpoint.Port;

    public string Resource => FormattableString.Invariant($"TCPIP::127.0.0.1::{Port}::SOCKET");

    /// <summary>Answers <c>*IDN?</c> properly, and each other line with the pieces given.</summary>
    public static ScriptedServer Answering(Func<string, IEnumerable<string>> answer, string greeting = "") =>
        new(stream =>
        {
            stream.Write(Encoding.Latin1.GetBytes(greeting));
            using var reader = new StreamReader(stream, Encoding.Latin1);
            while (reader.ReadLine() is { } line)
            {
                foreach (var piece in line == "*IDN?" ? ["Acme,Meter,1,2\n"] : answer(line))
                {
                    stream.Write(Encoding.Latin1.GetBytes(piece));
                }
            }
        });

    public void Dispose() => _endpoint.Dispose();
}
