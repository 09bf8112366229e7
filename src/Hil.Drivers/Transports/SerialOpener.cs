using System.IO.Ports;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Drivers.Transports;

/// <summary>Opens a serial port, 8N1, and explains why when it cannot.</summary>
internal static class SerialOpener
{
    public static SerialPort Open(string name, DeviceOptions options)
    {
        SerialPort? port = null;
        try
        {
            port = new SerialPort(name, options.Baud)
            {
                ReadTimeout = 50,
                ReadBufferSize = 1 << 16,
                WriteTimeout = (int)options.Timeout.TotalMilliseconds,
            };
            port.Open();
            port.DiscardInBuffer();
            SetModemLines(port, options);
            return port;
        }
        catch (Exception e)
        {
            port?.Dispose();
            throw Explain(name, options.Baud, e);
        }
    }

    public static LinkException Explain(string name, int baud, Exception failure)
    {
        var cause = failure.GetBaseException();
        var busy =
            cause.Message.Contains("busy", StringComparison.OrdinalIgnoreCase)
            || (OperatingSystem.IsWindows() && failure is UnauthorizedAccessException);
        var (problem, cure) = cause switch
        {
            DllNotFoundException or PlatformNotSupportedException or BadImageFormatException => (
                "the native part of System.IO.Ports does not load",
                "Publish with this machine's runtime identifier "
                    + "(such as -r linux-arm64 or -r linux-musl-x64), or reach the port through ser2net."
            ),
            _ when cause is FileNotFoundException || (!OperatingSystem.IsWindows() && !File.Exists(name)) => (
                "there is no such port",
                "Plug the board in and check the name: "
                    + "on Linux see /dev/serial/by-id, on macOS /dev/cu.*, on Windows the Device Manager."
            ),
            _ when busy => (
                "it is in use",
                "Close the serial monitor or whatever else holds it; "
                    + "on Linux, ModemManager takes new ports for some seconds."
            ),
            _ when failure is UnauthorizedAccessException => (
                "permission is denied",
                "Join the group that owns the port (sudo usermod -aG dialout $USER), then log in again."
            ),
            _ => (
                cause.Message.TrimEnd('.'),
                Invariant($"Check that it is a serial port and that its adapter can run at {baud} baud.")
            ),
        };
        return new LinkException($"cannot open {name}: {problem}", cure, failure);
    }

    // Only when asked and only once open: virtual ports have no modem lines.
    private static void SetModemLines(SerialPort port, DeviceOptions options)
    {
        try
        {
            if (options.Dtr is { } level)
            {
                port.DtrEnable = level;
            }

            if (options.NeedsRts)
            {
                port.RtsEnable = true;
            }
        }
        catch (IOException)
        {
            options.Logger.Log(
                options.Dtr is null ? LogLevel.Debug : LogLevel.Warning,
                "{Device}: {Port} has no modem lines, so none is set.",
                options.Name,
                port.PortName
            );
        }
    }
}
