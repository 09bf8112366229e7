using System.Collections.Concurrent;
using System.IO.Ports;
using System.Threading.Channels;

namespace Hil.Drivers.Transports;

/// <summary>
/// A serial port that one thread opens, writes, reads and closes with blocking calls. Callers only wait on queues, so
/// they can always cancel, no abandoned read steals later bytes, and a driver that hangs holds up nobody.
/// </summary>
internal sealed class SerialTransport : ITransport
{
    private static readonly TimeSpan CloseAllowance = TimeSpan.FromSeconds(2);

    private readonly ConcurrentQueue<(ReadOnlyMemory<byte> Bytes, TaskCompletionSource Done)> _writes = new();
    private readonly Channel<byte[]> _received = Channel.CreateUnbounded<byte[]>();
    private readonly TaskCompletionSource _opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly object _gate = new();
    private readonly DeviceOptions _options;
    private ReadOnlyMemory<byte> _unread;
    private IOException? _fault;
    private volatile SerialPort? _port;
    private volatile bool _isReadWanted;
    private volatile bool _closing;

    private SerialTransport(DeviceOptions options) => _options = options;

    public bool MarksEnd => false;

    public bool HasUnfetchedBytes
    {
        get
        {
            try
            {
                return _port?.BytesToRead > 0;
            }
            catch (Exception e) when (e is IOException or InvalidOperationException or UnauthorizedAccessException)
            {
                // The port has gone, which the next transfer reports.
                return false;
            }
        }
    }

    public static async Task<ITransport> OpenAsync(
        string name,
        DeviceOptions options,
        CancellationToken cancellationToken
    )
    {
        var transport = new SerialTransport(options);
        new Thread(() => transport.Run(name)) { IsBackground = true, Name = name }.Start();
        try
        {
            await transport._opened.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
            return transport;
        }
        catch
        {
            await transport.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public Task WriteAsync(ReadOnlyMemory<byte> message, TimeSpan allowed, CancellationToken cancellationToken)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            if (_fault is not null)
            {
                throw _fault;
            }

            _writes.Enqueue((message, done));
            Monitor.Pulse(_gate);
        }

        return done.Task.WaitAsync(cancellationToken);
    }

    public async Task<(int Count, bool End)> ReadAsync(
        Memory<byte> buffer,
        TimeSpan allowed,
        CancellationToken cancellationToken
    )
    {
        if (_unread.IsEmpty)
        {
            try
            {
                SignalThread(() => _isReadWanted = _received.Reader.Count == 0);
                _unread = await _received.Reader.ReadAsync(cancellationToken).ConfigureAwait(false);
            }
            catch (ChannelClosedException)
            {
                throw _fault!;
            }
            finally
            {
                _isReadWanted = false;
            }
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return (count, false);
    }

    public async ValueTask DisposeAsync()
    {
        SignalThread(() => _closing = true);
        await _closed
            .Task.WaitAsync(CloseAllowance, _options.Clock)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Gives 0 if nothing came in time.</summary>
    private static int Read(SerialPort port, byte[] buffer)
    {
        try
        {
            var count = port.Read(buffer, 0, buffer.Length);
            if (count == 0)
            {
                throw new EndOfStreamException();
            }

            return count;
        }
        catch (TimeoutException)
        {
            return 0;
        }
    }

    /// <summary>Changes the state that the port's thread waits on, and wakes that thread.</summary>
    private void SignalThread(Action change)
    {
        lock (_gate)
        {
            change();
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>The port's thread, from opening to closing.</summary>
    private void Run(string name)
    {
        try
        {
            using var handle = LinuxSerialHandle.TryOpen(name);
            using var port = SerialOpener.Open(name, _options);
            // An unplugged port counts as closed and no longer disposes its stream, which would keep the name busy.
            using var stream = port.BaseStream;
            _port = port;
            _opened.SetResult();
            Serve(port, handle);
        }
        catch (Exception e)
        {
            // Closing an unplugged port throws too, and by then nobody is waiting.
            _opened.TrySetException(e);
        }

        _closed.SetResult();
    }

    private void Serve(SerialPort port, LinuxSerialHandle? handle)
    {
        var buffer = new byte[1 << 14];
        Exception? cause = null;
        try
        {
            while (WaitForWork())
            {
                if (_writes.TryPeek(out var write))
                {
                    Write(port, handle, write.Bytes);
                    _writes.TryDequeue(out _);
                    write.Done.SetResult();
                }
                else
                {
                    ReadOnce(port, handle, buffer);
                }
            }
        }
        catch (Exception e)
        {
            cause = e;
        }

        // The first fault is final: one more write to a port whose device has gone makes closing it hang.
        var fault = new LinkException(
            $"the serial port {port.PortName} has gone",
            "Check the cable and the board's power.",
            cause
        );
        SignalThread(() => _fault = fault);
        _received.Writer.Complete();
        while (_writes.TryDequeue(out var write))
        {
            write.Done.SetException(fault);
        }
    }

    private void Write(SerialPort port, LinuxSerialHandle? handle, ReadOnlyMemory<byte> bytes)
    {
        var allowed = _options.Timeout + _options.WireTime(bytes.Length);
        if (handle is not null)
        {
            handle.Write(bytes.Span, allowed);
            return;
        }

        port.WriteTimeout = (int)allowed.TotalMilliseconds;
        port.Write(bytes.ToArray(), 0, bytes.Length);
    }

    // Reads are short so that writes and closing get their turn.
    private void ReadOnce(SerialPort port, LinuxSerialHandle? handle, byte[] buffer)
    {
        var count = handle?.Read(buffer, port.ReadTimeout) ?? Read(port, buffer);
        if (count > 0)
        {
            _isReadWanted = false;
            _received.Writer.TryWrite(buffer[..count]);
        }
    }

    // Reading only on demand keeps an idle port from polling, and a babbling one from filling memory.
    private bool WaitForWork()
    {
        lock (_gate)
        {
            while (!_closing && !_isReadWanted && _writes.IsEmpty)
            {
                Monitor.Wait(_gate);
            }

            return !_closing;
        }
    }
}
