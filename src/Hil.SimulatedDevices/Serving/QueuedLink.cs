using System.Collections.Concurrent;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// A link whose input is executed on a thread of its own, as VXI-11 and HiSLIP need: their servers go on listening
/// while the device waits in <c>*OPC?</c>. Disposing lets it finish what it was given, unless that means waiting.
/// </summary>
internal sealed class QueuedLink : IDisposable
{
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromMilliseconds(500);

    private readonly BlockingCollection<(byte[] Bytes, bool End, uint Id)> _input = new(boundedCapacity: 4096);
    private readonly CancellationTokenSource _cleared;
    private readonly TaskCompletionSource _finished = new();

    /// <param name="reply">Takes bytes, whether they end a reply, and the id of the message that caused them.</param>
    public QueuedLink(DeviceServer server, Action<byte[], bool, uint> reply, CancellationToken disconnected)
    {
        _cleared = CancellationTokenSource.CreateLinkedTokenSource(disconnected);
        var cleared = _cleared.Token;
        var currentId = 0u;
        var link = new SimulatedLink(server, (bytes, end) => reply(bytes, end, currentId), cleared);
        Worker.Start(() =>
        {
            try
            {
                foreach (var (bytes, end, id) in _input.GetConsumingEnumerable(cleared))
                {
                    currentId = id;
                    link.Receive(bytes, end);
                }
            }
            finally
            {
                _finished.SetResult();
            }
        });
    }

    public void Write(byte[] bytes, bool end, uint id = 0)
    {
        if (!_input.TryAdd((bytes, end, id)))
        {
            throw new InvalidDataException("The input buffer is full.");
        }
    }

    /// <summary>A device clear: what is queued or being waited for is dropped.</summary>
    public void Abandon() => _cleared.Cancel();

    public void Dispose()
    {
        _input.CompleteAdding();
        _finished.Task.Wait(TimeToFinish);
        Abandon();
    }
}
