namespace Hil.SimulatedDevices.Serving;

/// <summary>One connection to a twin, with the delays and the faults of the link between.</summary>
internal sealed class SimulatedLink
{
    private const int ReadBufferBytes = 1 << 14;

    // A start bit, eight data bits and a stop bit.
    private const double BitsPerByte = 10;

    // A serial line delivers in slices of 5 ms, so that a long block arrives gradually.
    private const int SlicesPerSecond = 200;

    private readonly DeviceServer _server;
    private readonly Action<byte[], bool> _write;
    private readonly CancellationToken _disconnected;
    private readonly Pacer _requestPacer = new();
    private readonly Intake _intake;

    /// <param name="write">Takes bytes, and whether they end a reply.</param>
    public SimulatedLink(DeviceServer server, Action<byte[], bool> write, CancellationToken disconnected)
    {
        _server = server;
        _write = write;
        _disconnected = disconnected;
        _intake = server.Device.Connect(new Client(Send, disconnected));
    }

    /// <summary>Passes one transfer from the client to the twin.</summary>
    public void Receive(byte[] bytes, bool end)
    {
        if (_server.DrawFault(plan => plan.ResetRate) is not null)
        {
            _server.Reset();
        }

        if (_server.DrawFault(plan => plan.UnplugRate) is not null)
        {
            _server.UnplugBriefly();
        }

        _requestPacer.Restart();
        var request = _server.OnRequest?.Invoke(bytes) ?? bytes;
        TransferWithFaults(request, (part, isLastPart) => DeliverToDevice(part, end && isLastPart));
    }

    /// <summary>Passes on each transfer of a byte stream, until a read returns 0.</summary>
    public void ReceiveAll(Func<byte[], int> read)
    {
        var buffer = new byte[ReadBufferBytes];
        for (var count = read(buffer); count > 0; count = read(buffer))
        {
            Receive(buffer[..count], end: false);
        }
    }

    private static double TransferSeconds(byte[] bytes, LinkModel link) => BitsPerByte * bytes.Length / link.Baud;

    private void DeliverToDevice(byte[] bytes, bool end)
    {
        if (_server.Options.Link is not { } link)
        {
            _intake(bytes, end);
            return;
        }

        var sliceBytes = Math.Max(1, (int)(link.Baud / BitsPerByte) / SlicesPerSecond);
        var slices = bytes.Chunk(sliceBytes).DefaultIfEmpty([]).ToArray();
        foreach (var slice in slices)
        {
            var isLast = slice == slices[^1];
            _requestPacer.Wait(TransferSeconds(slice, link), exactly: isLast, _disconnected);
            _intake(slice, end && isLast);
        }
    }

    private void Send(byte[] reply)
    {
        if (reply.Length == 0)
        {
            return;
        }

        if (_server.Options.Link is { } link)
        {
            new Pacer().Wait(TransferSeconds(reply, link) + link.Latency.TotalSeconds, exactly: true, _disconnected);
        }

        try
        {
            TransferWithFaults(_server.OnReply?.Invoke(reply) ?? reply, _write);
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            // A device does not know that nobody listens.
        }
    }

    /// <param name="deliver">Takes each part that arrives, and whether it is the last.</param>
    private void TransferWithFaults(byte[] bytes, Action<byte[], bool> deliver)
    {
        if (bytes.Length > 0 && _server.DrawFault(plan => plan.CorruptRate, 8 * bytes.Length) is { } bit)
        {
            bytes = [.. bytes];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        if (bytes.Length > 0 && _server.DrawFault(plan => plan.DropRate, bytes.Length) is { } lost)
        {
            bytes = [.. bytes[..lost], .. bytes[(lost + 1)..]];
        }

        if (_server.DrawFault(plan => plan.LateRate) is not null)
        {
            new Pacer().Wait(_server.Options.Faults!.Delay.TotalSeconds, exactly: false, _disconnected);
        }

        if (_server.Silent || _disconnected.IsCancellationRequested)
        {
            return;
        }

        if (bytes.Length > 1 && _server.DrawFault(plan => plan.SplitRate, bytes.Length - 1) is { } cut)
        {
            deliver(bytes[..(cut + 1)], false);
            Thread.Sleep(1);
            bytes = bytes[(cut + 1)..];
        }

        deliver(bytes, true);
    }
}
