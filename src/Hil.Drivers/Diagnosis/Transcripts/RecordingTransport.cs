using System.Text;
using Hil.Drivers.Connections;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>
/// Wraps a transport, and records what passes through it as events. The reads that make up one reply become one event.
/// </summary>
internal sealed class RecordingTransport(ITransport inner, List<LinkEvent> events, LinkClock clock) : ITransport
{
    private readonly StringBuilder _reply = new();
    private TimeSpan _replyTime;

    public bool MarksEnd => inner.MarksEnd;

    public Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        Record(new LinkEvent(LinkEventKind.Sent, clock.CatchUp(), Encoding.Latin1.GetString(message.Span)));
        return RecordLossAsync(() => inner.WriteAsync(message, allowed, cancellationToken));
    }

    // A replay has no such writes, so they move no clock, and a broken link is noted when the driver meets it.
    public Task WriteOnTimerAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        Record(new LinkEvent(LinkEventKind.SentOnTimer, default, Encoding.Latin1.GetString(message.Span)));
        return inner.WriteOnTimerAsync(message, allowed, cancellationToken);
    }

    public async Task<(int Count, bool End)> ReadAsync(
        Memory<byte> buffer,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        (int Count, bool End) read = default;
        await RecordLossAsync(async () =>
            {
                read = await inner.ReadAsync(buffer, allowed, cancellationToken).ConfigureAwait(false);
            })
            .ConfigureAwait(false);
        lock (events)
        {
            _replyTime = clock.CatchUp();
            _reply.Append(Encoding.Latin1.GetString(buffer.Span[..read.Count]));
            if (read.End)
            {
                EndReply(LinkEventKind.Received);
            }
        }

        return read;
    }

    public ValueTask DisposeAsync()
    {
        Record(null);
        return inner.DisposeAsync();
    }

    private async Task RecordLossAsync(Func<Task> transfer)
    {
        try
        {
            await transfer().ConfigureAwait(false);
        }
        catch (Exception e) when (e is IOException or InvalidDataException)
        {
            Record(new LinkEvent(LinkEventKind.Lost, clock.CatchUp()));
            throw;
        }
    }

    /// <summary>Ends any reply under way, and then adds the event, if there is one.</summary>
    private void Record(LinkEvent? next)
    {
        lock (events)
        {
            if (_reply.Length > 0)
            {
                EndReply(MarksEnd ? LinkEventKind.Fragment : LinkEventKind.Received);
            }

            if (next is not null)
            {
                events.Add(next);
            }
        }
    }

    private void EndReply(LinkEventKind kind)
    {
        events.Add(new LinkEvent(kind, _replyTime, _reply.ToString()));
        _reply.Clear();
    }
}
