namespace Hil.SimulatedDevices.Serving;

/// <summary>The link on which a twin is served.</summary>
public enum ServerTransport
{
    /// <summary>A raw TCP socket on the loopback address.</summary>
    Socket,

    /// <summary>A serial port, on Linux and macOS only.</summary>
    PseudoTerminal,

    /// <summary>VXI-11 on one loopback port, which also answers as the port mapper.</summary>
    Vxi11,

    /// <summary>HiSLIP on a loopback port.</summary>
    HiSlip,

    /// <summary>Datagrams on the loopback address.</summary>
    Udp,
}
