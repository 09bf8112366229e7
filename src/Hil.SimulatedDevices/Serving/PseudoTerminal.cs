using System.Runtime.InteropServices;
using System.Text;

namespace Hil.SimulatedDevices.Serving;

/// <summary>
/// The master side of a raw pseudo-terminal. It holds the other side open too, so that clients can come and go.
/// </summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const short Readable = 1,
        Writable = 4;

    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC; TIOCNXCL.
    private static readonly int OpenFlags = OperatingSystem.IsMacOS()
        ? 2 | 0x20000 | 4 | 0x1000000
        : 2 | 0x100 | 0x800 | 0x80000;
    private static readonly nuint NotExclusive = OperatingSystem.IsMacOS() ? 0x2000740Eu : 0x540Du;
    private static readonly Lock Naming = new();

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
        lock (Naming)
        {
            Path = Marshal.PtrToStringUTF8(ptsname(_master))!;
        }

        _slave = Checked(open(Encoding.UTF8.GetBytes(Path + "\0"), OpenFlags));
        var settings = new byte[256];
        Checked(tcgetattr(_slave, settings));
        cfmakeraw(settings);
        Checked(tcsetattr(_slave, 0, settings));
    }

    public string Path { get; }

    /// <summary>Waits for bytes; 0 once stopped.</summary>
    public int Read(byte[] buffer)
    {
        while (!_stopped)
        {
            Wait(Readable, -1);
            if (read(_master, buffer, buffer.Length) is > 0 and var count && !_stopped)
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
            for (var (sent, waits) = (0, 0); sent < bytes.Length && waits < 20 && !_stopped;)
            {
                var count = (int)write(_master, ref bytes[sent], bytes.Length - sent);
                (sent, waits) = count > 0 ? (sent + count, 0) : (sent, waits + 1);
                if (count <= 0)
                {
                    Wait(Writable, 50);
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
            byte wake = 0;
            _ = _closed ? 0 : write(_slave, ref wake, 1);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _stopped = true;
            _closed = true;
            _ = close(_slave) + close(_master);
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

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int grantpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern nint ptsname(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcgetattr(int descriptor, byte[] settings);

    [DllImport("libc")]
    private static extern void cfmakeraw(byte[] settings);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcsetattr(int descriptor, int when, byte[] settings);

    [DllImport("libc")]
    private static extern int ioctl(int descriptor, nuint request);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport("libc")]
    private static extern nint read(int descriptor, byte[] buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, ref byte bytes, nint count);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Happened;
    }
}
