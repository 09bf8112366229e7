using Hil.Drivers.Transports;

namespace Hil.Drivers.Connections;

/// <summary>
/// Stands between the drivers of one device and its transports, to record the exchanges or to replay them. It also
/// supplies what would otherwise differ from run to run: the time, and the tags of messages.
/// </summary>
internal abstract class LinkTap(TimeProvider realClock)
{
    private int _tag;

    public LinkClock Clock { get; } = new(realClock);

    public int NextTag() => Interlocked.Increment(ref _tag);

    /// <summary>The options under which a device is reached through this tap.</summary>
    public virtual DeviceOptions Attach(DeviceOptions options) => options with { Tap = this, Clock = Clock };

    /// <summary>Makes a link, or fails as <paramref name="connect"/> would.</summary>
    public abstract Task<ITransport> ConnectAsync(VisaResource resource, Func<VisaResource, Task<ITransport>> connect);

    /// <summary>The device has said who it is.</summary>
    public virtual void Identified(DeviceIdentity identity) { }
}
