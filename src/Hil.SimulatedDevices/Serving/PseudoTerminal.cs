using System.Runtime.InteropServices;
using System.Text;
using static Hil.SimulatedDevices.Serving.Libc;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// The master side of a raw pseudo-terminal. It holds the other side open too, so that clients can come and go.
/// </summary>
internal sealed class PseudoTerminal : IDisposable
{
    // Together they make one second.
    private const int WritePollMilliseconds = 50;
    private const int MaxWritePolls = 20;

    // ptsname returns a buffer that all threads share.
    private static readonly Lock NameGate = new();

    private readonly Lock _gate = new();
    private readonly int _master;
    private readonly int _slave;
    private volatile bool _stopped;
    private bool _closed;

    public PseudoTerminal()
    {
        _master = Checked(open("/dev/ptmx\0"u8.ToArray(), OpenFlags));
        Checked(grantpt(_master));
        Checked(unlockpt(_master));
        lock (NameGate)
        {
            Path = Marshal.PtrToStringUTF8(ptsname(_master))!;
        }

        _slave = Checked(open(Encoding.UTF8.GetBytes(Path + "\0"), OpenFlags));
        var settings = new byte[TermiosBytes];
        Checked(tcgetattr(_slave, settings));
        cfmakeraw(settings);
        Checked(tcsetattr(_slave, ApplyNow, settings));
    }

    public string Path { get; }

    /// <summary>Waits for bytes; 0 once stopped.</summary>
    public int Read(byte[] buffer)
    {
        while (!_stopped)
        {
            Wait(Readable, Timeout.Infinite);
            var count = read(_master, buffer, buffer.Length);
            if (count > 0 && !_stopped)
            {
                // A client that is killed would leave its claim on the port behind, since this side is still open.
                _ = ioctl(_slave, NotExclusive);
                return (int)count;
            }
        }

        return 0;
    }

    /// <summary>What nobody reads for a second is lost, as on a real line.</summary>
    public void Write(byte[] bytes)
    {
        lock (_gate)
        {
            var sent = 0;
            var polls = 0;
            while (sent < bytes.Length && polls < MaxWritePolls && !_stopped)
            {
                var count = (int)write(_master, ref bytes[sent], bytes.Length - sent);
                if (count > 0)
                {
                    sent += count;
                    polls = 0;
                }
                else
                {
                    polls++;
                    Wait(Writable, WritePollMilliseconds);
                }
            }
        }
    }

    /// <summary>Wakes the reader, which then disposes.</summary>
    public void Stop()
    {
        _stopped = true;
        lock (_gate)
        {
            if (!_closed)
            {
                byte wake = 0;
                _ = write(_slave, ref wake, 1);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _stopped = true;
            _closed = true;
            _ = close(_slave);
            _ = close(_master);
        }
    }

    private static int Checked(int result)
    {
        if (result < 0)
        {
            throw new IOException($"No pseudo-terminal can be opened: {Marshal.GetLastPInvokeErrorMessage()}.");
        }

        return result;
    }

    private void Wait(short events, int milliseconds)
    {
        var request = new PollRequest { Descriptor = _master, Events = events };
        _ = poll(ref request, 1, milliseconds);
    }
}
