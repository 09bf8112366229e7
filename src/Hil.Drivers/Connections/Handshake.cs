using Hil.Drivers.Transports;

namespace Hil.Drivers.Connections;

/// <summary>
/// The first exchange on a link. It clears away what an earlier exchange left, and asks the device for its identity.
/// </summary>
/// <param name="IsBoard">
/// The far end is a serial board, perhaps behind a bridge. Connecting may reboot it, so after a fault the old link is
/// tried first. Any other socket is replaced, since a late reply would stay on it.
/// </param>
/// <param name="Duration">What the handshake may take on top of the timeout.</param>
internal sealed record Handshake(
    Func<Wire, CancellationToken, Task<DeviceIdentity>> IdentifyAsync,
    bool IsBoard = false,
    TimeSpan Duration = default
)
{
    /// <summary>Explains a broken link, where the protocol knows its cause better than the transport does.</summary>
    public Func<IOException, LinkException>? ExplainBrokenLink { get; init; }
}
