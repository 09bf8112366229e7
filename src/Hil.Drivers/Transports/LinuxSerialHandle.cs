using System.Runtime.InteropServices;
using System.Text;

namespace Hil.Drivers.Transports;

/// <summary>
/// Reads and writes a serial port through a Linux file descriptor. On Unix, System.IO.Ports looks for work once a
/// millisecond, which adds 2 ms to a round trip. It still sets the port up and claims it, and only the bytes pass
/// through here.
/// </summary>
internal sealed class LinuxSerialHandle : IDisposable
{
    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC.
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;

    // POLLIN and POLLOUT.
    private const short Readable = 1;
    private const short Writable = 4;

    // EINTR and EAGAIN.
    private const int Interrupted = 4;
    private const int WouldBlock = 11;

    private readonly int _descriptor;

    private LinuxSerialHandle(int descriptor) => _descriptor = descriptor;

    /// <summary>Call it before the port is claimed. Null on other systems, or if the port cannot be opened.</summary>
    public static LinuxSerialHandle? TryOpen(string name)
    {
        var descriptor = OperatingSystem.IsLinux() ? open(Encoding.UTF8.GetBytes(name + "\0"), OpenFlags) : -1;
        return descriptor < 0 ? null : new LinuxSerialHandle(descriptor);
    }

    /// <summary>Gives 0 if nothing came in time.</summary>
    public int Read(byte[] buffer, int milliseconds)
    {
        if (!Wait(Readable, milliseconds))
        {
            return 0;
        }

        var count = read(_descriptor, buffer, buffer.Length);
        if (count == 0)
        {
            throw new EndOfStreamException();
        }

        return Transferred(count);
    }

    public void Write(ReadOnlySpan<byte> bytes, TimeSpan allowed)
    {
        var deadline = Environment.TickCount64 + (long)allowed.TotalMilliseconds;
        while (!bytes.IsEmpty)
        {
            var left = deadline - Environment.TickCount64;
            if (Wait(Writable, (int)Math.Max(0, left)))
            {
                bytes = bytes[Transferred(write(_descriptor, in bytes[0], bytes.Length))..];
            }

            if (!bytes.IsEmpty && left <= 0)
            {
                throw new TimeoutException("the port takes no more bytes");
            }
        }
    }

    public void Dispose() => _ = close(_descriptor);

    private static int Transferred(nint result)
    {
        if (result < 0 && Marshal.GetLastPInvokeError() is not (Interrupted or WouldBlock))
        {
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }

        return (int)Math.Max(0, result);
    }

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport("libc", SetLastError = true)]
    private static extern nint read(int descriptor, byte[] buffer, nint count);

    [DllImport("libc", SetLastError = true)]
    private static extern nint write(int descriptor, in byte bytes, nint count);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    // True also when the device has gone, which the transfer then reports.
    private bool Wait(short events, int milliseconds)
    {
        var request = new PollRequest { Descriptor = _descriptor, Events = events };
        return poll(ref request, 1, milliseconds) > 0;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short ReturnedEvents;
    }
}
