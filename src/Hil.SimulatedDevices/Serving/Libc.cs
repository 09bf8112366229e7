using System.Runtime.InteropServices;

namespace Hil.SimulatedDevices.Serving;

/// <summary>The calls and constants of the C library that a pseudo-terminal needs, on Linux and macOS.</summary>
internal static class Libc
{
    /// <summary>POLLIN.</summary>
    public const short Readable = 1;

    /// <summary>POLLOUT.</summary>
    public const short Writable = 4;

    /// <summary>TCSANOW.</summary>
    public const int ApplyNow = 0;

    /// <summary>More than a <c>struct termios</c> takes on either system.</summary>
    public const int TermiosBytes = 256;

    /// <summary>O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC.</summary>
    public static readonly int OpenFlags = OperatingSystem.IsMacOS()
        ? 2 | 0x20000 | 4 | 0x1000000
        : 2 | 0x100 | 0x800 | 0x80000;

    /// <summary>TIOCNXCL.</summary>
    public static readonly nuint NotExclusive = OperatingSystem.IsMacOS() ? 0x2000740Eu : 0x540Du;

    [DllImport("libc", SetLastError = true)]
    public static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    public static extern int grantpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    public static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    public static extern nint ptsname(int descriptor);

    [DllImport("libc", SetLastError = true)]
    public static extern int tcgetattr(int descriptor, byte[] settings);

    [DllImport("libc")]
    public static extern void cfmakeraw(byte[] settings);

    [DllImport("libc", SetLastError = true)]
    public static extern int tcsetattr(int descriptor, int when, byte[] settings);

    [DllImport("libc")]
    public static extern int ioctl(int descriptor, nuint request);

    [DllImport("libc")]
    public static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport("libc")]
    public static extern nint read(int descriptor, byte[] buffer, nint count);

    [DllImport("libc")]
    public static extern nint write(int descriptor, ref byte bytes, nint count);

    [DllImport("libc")]
    public static extern int close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    public struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Happened;
    }
}
