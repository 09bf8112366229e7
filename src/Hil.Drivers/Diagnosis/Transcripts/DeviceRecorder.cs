using System.Buffers;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>Keeps every exchange with one device, link by link, as it was on the wire.</summary>
internal sealed class DeviceRecorder(string name, string resource, TimeProvider clock) : LinkTap(clock)
{
    private static readonly SearchValues<char> NotInNames = SearchValues.Create("\"[<:=$");

    private readonly List<List<LinkEvent>> _links = [];
    private readonly List<DeviceIdentity> _identities = [];

    public string Name => name;

    /// <summary>As the bench file gives it. A simulated device has none.</summary>
    public string Resource => resource;

    /// <summary>Null if its driver never asked for a link.</summary>
    public TransportKind? Transport { get; private set; }

    public IReadOnlyList<IReadOnlyList<LinkEvent>> Links => [.. _links.Select(Snapshot)];

    /// <summary>
    /// Those that the driver accepted, and those that a device gave to a driver that could not use them.
    /// </summary>
    public IEnumerable<DeviceIdentity> Identities => _identities.Concat(Links.SelectMany(IdentitiesInReplies));

    public override void Identified(DeviceIdentity identity) => _identities.Add(identity);

    public override async Task<ITransport> ConnectAsync(
        VisaResource resource,
        Func<VisaResource, Task<ITransport>> connect
    )
    {
        var events = new List<LinkEvent>();
        _links.Add(events);
        Transport = resource.Kind;
        try
        {
            return new RecordingTransport(await connect(resource).ConfigureAwait(false), events, Clock);
        }
        catch (Exception e)
        {
            var isSilence = e is OperationCanceledException or TimeoutException;
            events.Add(new LinkEvent(isSilence ? LinkEventKind.Unanswered : LinkEventKind.Refused, Clock.CatchUp()));
            throw;
        }
    }

    // A last keep-alive may still be on its way.
    private static LinkEvent[] Snapshot(List<LinkEvent> events)
    {
        lock (events)
        {
            return [.. events];
        }
    }

    private static IEnumerable<DeviceIdentity> IdentitiesInReplies(IReadOnlyList<LinkEvent> link)
    {
        var replies = string.Concat(link.Where(entry => !entry.IsSent).Select(entry => entry.Bytes));

        // Other replies with four fields have a quote, a bracket or a colon where the maker and the model would be.
        return replies
            .Split('\n')
            .Select(line => ScpiText.Identity(line.Split(';')[0].Trim()))
            .OfType<DeviceIdentity>()
            .Where(identity => !(identity.Maker + identity.Model).AsSpan().ContainsAny(NotInNames));
    }
}
