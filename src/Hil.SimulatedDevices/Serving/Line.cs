namespace Hil.SimulatedDevices.Serving;

/// <summary>One connection to a twin, with the delays and the faults of the link between.</summary>
internal sealed class Line
{
    private readonly DeviceServer _server;
    private readonly Action<byte[], bool> _write;
    private readonly CancellationToken _disconnected;
    private readonly Pacer _inward = new();
    private readonly Intake _intake;

    /// <param name="write">Takes bytes, and whether they end a reply.</param>
    public Line(DeviceServer server, Action<byte[], bool> write, CancellationToken disconnected)
    {
        _server = server;
        _write = write;
        _disconnected = disconnected;
        _intake = server.Device.Connect(new Client(Send, disconnected));
    }

    public void Receive(byte[] bytes, bool end)
    {
        if (_server.Strikes(plan => plan.ResetRate) is not null)
        {
            _server.Reset();
        }

        if (_server.Strikes(plan => plan.UnplugRate) is not null)
        {
            _server.UnplugBriefly();
        }

        _inward.Restart();
        Carry(_server.OnRequest?.Invoke(bytes) ?? bytes, (part, last) =>
        {
            if (_server.Options.Link is not { } link)
            {
                _intake(part, end && last);
                return;
            }

            // In slices of 5 ms, so that a long block arrives gradually.
            var slices = part.Chunk(Math.Max(1, link.Baud / 2000)).DefaultIfEmpty([]).ToArray();
            foreach (var slice in slices)
            {
                _inward.Wait(10.0 * slice.Length / link.Baud, exactly: slice == slices[^1], _disconnected);
                _intake(slice, end && last && slice == slices[^1]);
            }
        });
    }

    private void Send(byte[] reply)
    {
        if (reply.Length == 0)
        {
            return;
        }

        if (_server.Options.Link is { } link)
        {
            new Pacer().Wait((10.0 * reply.Length / link.Baud) + link.Latency.TotalSeconds, exactly: true, _disconnected);
        }

        try
        {
            Carry(_server.OnReply?.Invoke(reply) ?? reply, _write);
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            // A device does not know that nobody listens.
        }
    }

    private void Carry(byte[] bytes, Action<byte[], bool> deliver)
    {
        if (bytes.Length > 0 && _server.Strikes(plan => plan.CorruptRate, 8 * bytes.Length) is { } bit)
        {
            bytes = [.. bytes];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        if (bytes.Length > 0 && _server.Strikes(plan => plan.DropRate, bytes.Length) is { } lost)
        {
            bytes = [.. bytes[..lost], .. bytes[(lost + 1)..]];
        }

        if (_server.Strikes(plan => plan.LateRate) is not null)
        {
            new Pacer().Wait(_server.Options.Faults!.Delay.TotalSeconds, exactly: false, _disconnected);
        }

        if (_server.Silent || _disconnected.IsCancellationRequested)
        {
            return;
        }

        if (bytes.Length > 1 && _server.Strikes(plan => plan.SplitRate, bytes.Length - 1) is { } cut)
        {
            deliver(bytes[..(cut + 1)], false);
            Thread.Sleep(1);
            bytes = bytes[(cut + 1)..];
        }

        deliver(bytes, true);
    }
}
