using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;
using Hil.Core.Input;

namespace Hil.Drivers.Transports;

/// <summary>A parsed VISA resource string.</summary>
/// <param name="Address">A host, or a serial port's name.</param>
/// <param name="Port">0 where the VXI-11 port mapper has to be asked.</param>
/// <param name="Device">The name of the instrument within the host, such as <c>inst0</c>.</param>
internal sealed partial record VisaResource(TransportKind Kind, string Address, int Port = 0, string Device = "")
{
    private const int HiSlipPort = 4880;
    private const int LongestText = 1000;
    private const int LongestHostName = 253;
    private const string Forms =
        "a VISA resource such as ASRL/dev/ttyACM0::INSTR, ASRL3::INSTR, "
        + "TCPIP::host::5025::SOCKET, TCPIP::host::INSTR or TCPIP::host::hislip0::INSTR";

    /// <summary>Whether it is a socket of the Python package's bridge, which listens on this computer only.</summary>
    public bool IsBridge { get; private init; }

    public static VisaResource Parse(string text)
    {
        if (!TryParse(text, out var resource, out var allowed))
        {
            throw new InputException($"The resource is {UserText.Quote(text)}; it must be {allowed}.");
        }

        return resource;
    }

    /// <summary>Parses a resource string, or says what it should have been.</summary>
    /// <param name="allowed">On failure, completes "it must be ...".</param>
    public static bool TryParse(string text, [NotNullWhen(true)] out VisaResource? resource, out string allowed)
    {
        text = text.Trim();
        var isOneLine = text.Length <= LongestText && !text.Any(char.IsControl);
        resource = isOneLine ? ParseSerial(text) ?? ParseNetwork(text) ?? ParseUdp(text) ?? ParseBridge(text) : null;
        allowed = AllowedInsteadOf(text);
        return resource is not null;
    }

    /// <summary>What a resource must be, in words that suit how the text begins.</summary>
    private static string AllowedInsteadOf(string text) =>
        text.ToUpperInvariant() switch
        {
            ['U', 'S', 'B', ..] => "a LAN or serial resource, since USBTMC needs a vendor's VISA: "
                + "use the instrument's LAN port (TCPIP::host::INSTR), a Python bridge, or the "
                + "server in its PC application (TCPIP::localhost::hislip0::INSTR)",
            ['G', 'P', 'I', 'B', ..] => "a LAN or serial resource, since a GPIB card needs a vendor's VISA: use the "
                + "instrument's LAN port, a Python bridge, or a LAN-to-GPIB gateway (TCPIP::gateway::gpib0,5::INSTR)",
            ['/', ..] or ['C', 'O', 'M', ..] when !text.Any(char.IsControl) =>
                $"a VISA resource; for that serial port write ASRL{text}::INSTR",
            ['B', 'R', 'I', ..] => "BRIDGE:: and a port from 1 to 65535, as the bridge prints it",
            ['U', 'D', 'P', ..] => "UDP::host::port::SOCKET",
            _ => Forms,
        };

    private static VisaResource? ParseSerial(string text)
    {
        var match = SerialForm().Match(text);
        if (!match.Success)
        {
            return null;
        }

        // ASRL3 is COM3.
        var port = match.Groups["port"].Value;
        return new VisaResource(TransportKind.Serial, port.All(char.IsAsciiDigit) ? "COM" + port : port);
    }

    private static VisaResource? ParseNetwork(string text)
    {
        var match = NetworkForm().Match(text);
        var host = match.Groups["host"].Value.Trim('[', ']');
        var device = match.Groups["device"].Value;
        var port = match.Groups["port"].Success
            ? int.Parse(match.Groups["port"].ValueSpan, CultureInfo.InvariantCulture)
            : (int?)null;
        if (!match.Success || port is < 1 or > 65_535 || host.Length > LongestHostName)
        {
            return null;
        }

        if (match.Groups["socket"].Success)
        {
            return new VisaResource(TransportKind.Socket, host, port ?? 0);
        }

        return device.StartsWith("hislip", StringComparison.OrdinalIgnoreCase)
            ? new VisaResource(TransportKind.HiSlip, host, port ?? HiSlipPort, device)
            : new VisaResource(TransportKind.Vxi11, host, port ?? 0, device.Length == 0 ? "inst0" : device);
    }

    // VISA has no form for UDP, so this one follows that of a TCP socket.
    private static VisaResource? ParseUdp(string text)
    {
        if (!text.StartsWith("UDP", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var socket = ParseNetwork("TCPIP" + text["UDP".Length..]);
        return socket?.Kind == TransportKind.Socket ? socket with { Kind = TransportKind.Udp } : null;
    }

    private static VisaResource? ParseBridge(string text)
    {
        const string Prefix = "BRIDGE::";
        if (!text.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var isPort = ushort.TryParse(
            text[Prefix.Length..],
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var port
        );
        return isPort && port > 0
            ? new VisaResource(TransportKind.Socket, "127.0.0.1", port) { IsBridge = true }
            : null;
    }

    // Names under /dev/serial/by-path hold single colons.
    [GeneratedRegex(
        @"^ASRL(?<port>(?:[^:]|:(?!:))+)(?:::INSTR)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SerialForm();

    [GeneratedRegex(
        """
            ^TCPIP[0-9]*::(?<host>\[[0-9a-f:.]+(?:%\w+)?\]|[a-z0-9._-]+)
            (?: ::(?<port>[0-9]{1,5})::(?<socket>SOCKET)
              | (?: ::(?<device>hislip[a-z0-9_]*)(?:,(?<port>[0-9]{1,5}))?
                  | (?:,(?<port>[0-9]{1,5}))? (?: ::(?!INSTR$|SOCKET$|hislip)(?<device>[a-z][a-z0-9_,]*))? )
                (?: ::INSTR)? )$
            """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex NetworkForm();
}
