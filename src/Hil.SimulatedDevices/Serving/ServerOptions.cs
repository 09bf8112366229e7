namespace Hil.SimulatedDevices.Serving;

public enum ServerTransport
{
    /// <summary>A raw TCP socket on the loopback address.</summary>
    Socket,

    /// <summary>A serial port, on Linux and macOS only.</summary>
    PseudoTerminal,

    /// <summary>VXI-11 on one loopback port, which also answers as the port mapper.</summary>
    Vxi11,

    HiSlip,

    /// <summary>Datagrams on the loopback address.</summary>
    Udp,
}

/// <summary>A serial line and its adapter.</summary>
/// <param name="Baud">Ten bits make a byte.</param>
/// <param name="Latency">How long the adapter holds each reply: 16 ms for an FTDI chip as it comes.</param>
public sealed record LinkModel(int Baud, TimeSpan Latency = default);

/// <summary>How often things go wrong. Each rate is the chance for one transfer, in either direction.</summary>
public sealed record FaultPlan(int Seed)
{
    /// <summary>One byte is lost.</summary>
    public double DropRate { get; init; }

    /// <summary>One byte is changed.</summary>
    public double CorruptRate { get; init; }

    /// <summary>It arrives in two parts, a millisecond apart.</summary>
    public double SplitRate { get; init; }

    /// <summary>It is held back for <see cref="Delay"/>.</summary>
    public double LateRate { get; init; }

    /// <summary>The device is switched off and on.</summary>
    public double ResetRate { get; init; }

    /// <summary>The cable is pulled for <see cref="Delay"/>.</summary>
    public double UnplugRate { get; init; }

    /// <summary>Default: 300 ms.</summary>
    public TimeSpan Delay { get; init; } = TimeSpan.FromMilliseconds(300);
}

/// <summary>How a twin is served.</summary>
public sealed record ServerOptions
{
    public ServerTransport Transport { get; init; }

    /// <summary>The TCP port. Default: any free one.</summary>
    public int Port { get; init; }

    /// <summary>Default: bytes take no time.</summary>
    public LinkModel? Link { get; init; }

    public FaultPlan? Faults { get; init; }

    /// <summary>The most data in one VXI-11 or HiSLIP message, in either direction.</summary>
    internal int LargestPiece { get; init; } = 1 << 16;

    /// <summary>The mode that a HiSLIP server prefers.</summary>
    internal bool Overlapped { get; init; }
}
