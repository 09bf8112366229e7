namespace Hil.SimulatedDevices.Serving;

/// <summary>What the connections of one VXI-11 server share.</summary>
internal sealed class Vxi11State
{
    private int _links;
    private int _readsUnderWay;

    /// <summary>Created and not destroyed. Many servers keep a link even after its connection has closed.</summary>
    public int Links => _links;

    /// <summary>Runs at the start of each read, and keeps every other link locked out until it returns.</summary>
    public Action? OnRead { get; set; }

    /// <summary>A read gives the whole reply, however little was asked for.</summary>
    public bool IgnoresRequestSize { get; set; }

    /// <summary>Every call on a link is refused as locked.</summary>
    public bool IsLockedByAnotherClient { get; set; }

    public bool IsLocked => IsLockedByAnotherClient || _readsUnderWay > 0;

    public void CountLinks(int change) => Interlocked.Add(ref _links, change);

    public void BeginRead()
    {
        if (OnRead is { } action)
        {
            Interlocked.Increment(ref _readsUnderWay);
            action();
            Interlocked.Decrement(ref _readsUnderWay);
        }
    }
}
