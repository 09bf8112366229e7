namespace Hil.SimulatedDevices.Serving;

/// <summary>The reply that a VXI-11 server holds until its client has read it, perhaps in several calls.</summary>
internal sealed class Vxi11Output
{
    private const int PollMilliseconds = 50;

    private readonly List<byte> _bytes = [];
    private int _alreadyRead;

    /// <summary>The device has sent the end of the reply.</summary>
    public bool IsComplete { get; private set; }

    public void Add(byte[] bytes, bool end)
    {
        lock (_bytes)
        {
            _bytes.AddRange(bytes);
            IsComplete = end;
            Monitor.PulseAll(_bytes);
        }
    }

    /// <summary>Drops the reply, and says whether any of it was unread.</summary>
    public bool Clear()
    {
        lock (_bytes)
        {
            var hadUnread = _bytes.Count > _alreadyRead;
            _bytes.Clear();
            IsComplete = false;
            _alreadyRead = 0;
            return hadUnread;
        }
    }

    /// <summary>Waits for a complete reply, and takes its next part. Null if the wait was given up.</summary>
    /// <param name="terminator">A byte after which to stop.</param>
    public Part? Read(int maxBytes, byte? terminator, Func<bool> givesUp)
    {
        lock (_bytes)
        {
            while (!IsComplete)
            {
                if (givesUp())
                {
                    return null;
                }

                Monitor.Wait(_bytes, PollMilliseconds);
            }

            var count = Math.Min(maxBytes, _bytes.Count - _alreadyRead);
            var terminatorAt = terminator is { } sought ? _bytes.IndexOf(sought, _alreadyRead, count) : -1;
            var endsInTerminator = terminatorAt >= 0;
            var data = new byte[endsInTerminator ? terminatorAt + 1 - _alreadyRead : count];
            _bytes.CopyTo(_alreadyRead, data, 0, data.Length);
            _alreadyRead += data.Length;
            var endsReply = _alreadyRead == _bytes.Count;
            if (endsReply)
            {
                Clear();
            }

            return new Part(data, endsInTerminator, endsReply);
        }
    }

    public sealed record Part(byte[] Data, bool EndsInTerminator, bool EndsReply);
}
