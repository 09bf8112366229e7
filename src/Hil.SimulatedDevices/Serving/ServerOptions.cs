namespace Hil.SimulatedDevices.Serving;

/// <summary>How a twin is served.</summary>
public sealed record ServerOptions
{
    /// <summary>The kind of link. Default: a raw socket.</summary>
    public ServerTransport Transport { get; init; }

    /// <summary>The TCP port. Default: any free one.</summary>
    public int Port { get; init; }

    /// <summary>Default: bytes take no time.</summary>
    public LinkModel? Link { get; init; }

    /// <summary>The faults to inject. Default: none.</summary>
    public FaultPlan? Faults { get; init; }

    /// <summary>The most data in one VXI-11 or HiSLIP message, in either direction.</summary>
    internal int LargestPiece { get; init; } = 1 << 16;

    /// <summary>The mode that a HiSLIP server prefers.</summary>
    internal bool Overlapped { get; init; }
}
