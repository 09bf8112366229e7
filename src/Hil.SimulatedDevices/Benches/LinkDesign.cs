using Hil.Core.Input;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;

namespace Hil.SimulatedDevices.Benches;

/// <summary>How the simulated devices are reached, and whether they take time.</summary>
/// <param name="Terminals">Serial devices sit on pseudo-terminals instead of sockets.</param>
/// <param name="RealTime">Sweeps, settling and motion take as long as real ones.</param>
internal sealed record LinkDesign(bool Terminals, LinkModel? Serial, ServerTransport Receivers, bool RealTime)
{
    public static LinkDesign Read(TomlSection table, bool terminals)
    {
        var baud = table["baud"]?.Integer(300, 12_000_000);
        var latency = table["latency"]?.Quantity(Dimension.Time, 0, 1);
        return new LinkDesign(
            (table["pty"]?.Flag() ?? false) || terminals,
            baud is null && latency is null ? null : new LinkModel(baud ?? 115_200, TimeSpan.FromSeconds(latency ?? 0)),
            table["receiver_link"] is not { } link
                ? ServerTransport.Socket
                : link.Text().ToUpperInvariant() switch
                {
                    "SOCKET" => ServerTransport.Socket,
                    "VXI-11" => ServerTransport.Vxi11,
                    "HISLIP" => ServerTransport.HiSlip,
                    _ => throw link.Refuse("one of socket, vxi-11, hislip"),
                },
            table["real_time"]?.Flag() ?? false
        );
    }

    public ServerOptions For(SimulatedDevice twin) =>
        twin switch
        {
            { IsSerial: true } => new()
            {
                Transport = Terminals ? ServerTransport.PseudoTerminal : ServerTransport.Socket,
                Link = Serial,
            },
            SimulatedReceiver => new() { Transport = Receivers },
            _ => new(),
        };
}
