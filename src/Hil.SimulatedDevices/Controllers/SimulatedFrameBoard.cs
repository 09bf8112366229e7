using System.Runtime.InteropServices;
using System.Text;
using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>A board that takes one frame for each pattern. It has no limits, no lists and no watchdog.</summary>
internal sealed class SimulatedFrameBoard(IBoardProtocol protocol) : SimulatedDevice, ISimulatedSurface
{
    public event Action<Pattern>? Latched;

    public Pattern Pattern { get; private set; } = Pattern.Uniform(protocol.ElementCount, 0);

    public override bool IsSerial => true;

    private protected override Intake Open(Client client)
    {
        client.Send(protocol.Greeting);
        var received = new List<byte>();
        var bootCount = BootCount;
        return (bytes, _) =>
        {
            lock (Gate)
            {
                if (bootCount != BootCount)
                {
                    received.Clear();
                    bootCount = BootCount;
                }

                received.AddRange(bytes);
                Serve(received, client);
            }
        };
    }

    private protected override void PowerOn()
    {
        Latch(Pattern.Uniform(protocol.ElementCount, 0));
        Print(Encoding.Latin1.GetString(protocol.Greeting));
    }

    private void Serve(List<byte> received, Client client)
    {
        while (received.Count > 0 && protocol.Respond(CollectionsMarshal.AsSpan(received), Pattern) is { } response)
        {
            received.RemoveRange(0, response.Length);
            if (response.Latched is { } pattern)
            {
                Latch(pattern);
            }

            client.Send(response.Reply);
        }
    }

    private void Latch(Pattern pattern)
    {
        Pattern = pattern;
        Latched?.Invoke(pattern);
    }
}
