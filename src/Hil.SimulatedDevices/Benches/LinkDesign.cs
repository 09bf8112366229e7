using Hil.Core.Input;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Serving;

namespace Hil.SimulatedDevices.Benches;

/// <summary>How the simulated devices are reached, and whether they take time.</summary>
/// <param name="Terminals">Serial devices sit on pseudo-terminals instead of sockets.</param>
/// <param name="Serial">The speed and latency of serial lines; null if bytes take no time.</param>
/// <param name="Receivers">The transport on which receivers are served.</param>
/// <param name="RealTime">Sweeps, settling and motion take as long as real ones.</param>
internal sealed record LinkDesign(bool Terminals, LinkModel? Serial, ServerTransport Receivers, bool RealTime)
{
    private const int DefaultBaud = 115_200;

    /// <param name="terminals">Uses pseudo-terminals whatever the table says.</param>
    public static LinkDesign Read(TomlSection table, bool terminals)
    {
        var baud = table["baud"]?.Integer(300, 12_000_000);
        var latency = table["latency"]?.Quantity(Dimension.Time, 0, 1);
        var modelsSerial = baud is not null || latency is not null;
        var serial = modelsSerial ? new LinkModel(baud ?? DefaultBaud, TimeSpan.FromSeconds(latency ?? 0)) : null;
        var asksForTerminals = table["pty"]?.Flag() ?? false;
        var receivers = table["receiver_link"] is { } link ? ReadTransport(link) : ServerTransport.Socket;
        var realTime = table["real_time"]?.Flag() ?? false;
        return new LinkDesign(asksForTerminals || terminals, serial, receivers, realTime);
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

    private static ServerTransport ReadTransport(TomlValue link) =>
        link.Text().ToUpperInvariant() switch
        {
            "SOCKET" => ServerTransport.Socket,
            "VXI-11" => ServerTransport.Vxi11,
            "HISLIP" => ServerTransport.HiSlip,
            _ => throw link.Refuse("one of socket, vxi-11, hislip"),
        };
}
