using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Hil.Drivers.Transports;

namespace Hil.Drivers.Diagnosis.Transcripts;

/// <summary>
/// Hides what would identify a lab: hosts, addresses, serial numbers and user names. Each becomes a row of X with a
/// number of its own, and keeps its length, so that blocks and fixed fields stay whole.
/// </summary>
internal sealed partial class PrivacyMask
{
    // Anything shorter is found in ordinary replies too, so it is hidden only where it is known to be meant.
    private const int ShortestSerial = 4;
    private const int ShortestHost = 3;
    private const RegexOptions Matching = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private readonly Dictionary<string, string> _masks = new(StringComparer.OrdinalIgnoreCase);
    private readonly string[] _productWords;
    private readonly Regex[] _alwaysHidden;
    private readonly Regex[] _hiddenUnlessProduct;
    private readonly Regex _serials;

    /// <summary>Builds the patterns that find these resources, devices and names.</summary>
    /// <param name="computer">The name of the computer that recorded.</param>
    /// <param name="user">The name of its user.</param>
    public PrivacyMask(
        IEnumerable<string> resources,
        IEnumerable<DeviceIdentity> identities,
        string computer,
        string user
    )
    {
        var devices = identities.Distinct().ToArray();
        var givenResources = resources.Where(resource => resource.Length > 0).ToArray();
        var hosts = givenResources.Select(HostOf).OfType<string>().Append(computer);
        _productWords = [.. devices.SelectMany(device => new[] { device.Maker, device.Model, device.Firmware })];
        _alwaysHidden =
        [
            AnyOf(givenResources.SelectMany(ResourcePatterns)),
            HomeFolder(),
            AnyOf(user.Length == 0 ? [] : [$@"(?<=[/\\]){Regex.Escape(user)}(?=[/\\])"]),
            MacAddress(),
        ];
        // A board that has no identity goes by its resource string.
        var numbered = devices.Where(device => !VisaResource.TryParse(device.Serial, out _, out _));
        _serials = AnyOf(numbered.SelectMany(SerialPatterns));
        _hiddenUnlessProduct = [AnyOf(hosts.SelectMany(HostPatterns)), Ipv4Address()];
    }

    /// <summary>The text with everything private hidden, and of the same length.</summary>
    public string Apply(string text)
    {
        text = _alwaysHidden.Aggregate(HideIpv6(text), (masked, pattern) => pattern.Replace(masked, Hide));

        // A firmware's version may look like an address, and a host may be named after its instrument.
        text = _hiddenUnlessProduct.Aggregate(text, (masked, pattern) => pattern.Replace(masked, HideUnlessProduct));

        // Last, since a host's name may contain one.
        return _serials.Replace(text, Hide);
    }

    // The longest first, so that none is left half hidden by a part of itself.
    private static Regex AnyOf(IEnumerable<string> patterns) =>
        new(
            string.Join('|', patterns.Distinct().OrderByDescending(pattern => pattern.Length).DefaultIfEmpty("(?!)")),
            Matching
        );

    private static string? HostOf(string resource) =>
        VisaResource.TryParse(resource, out var parsed, out _) && parsed.Kind != TransportKind.Serial
            ? parsed.Address
            : null;

    private static IEnumerable<string> ResourcePatterns(string resource)
    {
        if (!VisaResource.TryParse(resource, out var parsed, out _))
        {
            return [Regex.Escape(resource)];
        }

        if (parsed.Kind != TransportKind.Serial)
        {
            return [$"(?<=::){Regex.Escape(parsed.Address)}(?=::|,)"];
        }

        // Other names of ports are made from the adapter's serial number.
        return NumberedPort().IsMatch(parsed.Address) ? [] : [Regex.Escape(parsed.Address)];
    }

    // With or without its domain.
    private static IEnumerable<string> HostPatterns(string host)
    {
        var name = host.Split('.')[0];
        var isName = name.Length >= ShortestHost && !IPAddress.TryParse(host, out _);
        return isName ? [$@"(?<![\w.-]){Regex.Escape(name)}(?:\.[a-z0-9-]+)*(?![\w-])"] : [];
    }

    private static IEnumerable<string> SerialPatterns(DeviceIdentity device)
    {
        // Rohde & Schwarz put the part number and a slash before it.
        foreach (var serial in new[] { device.Serial, device.Serial.Split('/')[^1] }.Where(serial => serial.Length > 0))
        {
            var text = Regex.Escape(serial);
            var label = $@"{Regex.Escape(device.Model)}\s*,|SN=|SerNo:|VER:[^:]*:";
            if (serial.Length < ShortestSerial)
            {
                yield return $@"(?<=(?:{label})\s*){text}(?!\w)";
            }
            else
            {
                yield return serial.All(char.IsAsciiDigit) ? $@"(?<!\d\.?){text}(?!\.?\d)" : text;
            }
        }
    }

    [GeneratedRegex(@"^(?:COM|/dev/tty(?:USB|ACM|AMA|S))\d+$", Matching)]
    private static partial Regex NumberedPort();

    [GeneratedRegex(@"(?<=[/\\](?:home|Users)[/\\]{1,2})[^/\\""'\r\n]{1,64}", Matching)]
    private static partial Regex HomeFolder();

    [GeneratedRegex(@"(?<!\w)[0-9a-f]{2}([:-])(?:[0-9a-f]{2}\1){4}[0-9a-f]{2}(?!\w)", Matching)]
    private static partial Regex MacAddress();

    [GeneratedRegex(@"(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?!\.?\d)")]
    private static partial Regex Ipv4Address();

    [GeneratedRegex(
        @"\[[0-9a-f]*:[0-9a-f:.]+(?:%\w+)?\]|(?<![\w:.,])[0-9a-f]{4}(?:::?[0-9a-f]{1,4}){1,7}(?!\w)",
        Matching
    )]
    private static partial Regex Ipv6Address();

    private string HideIpv6(string text) =>
        Ipv6Address()
            .Replace(text, match =>
                IPAddress.TryParse(match.Value.Trim('[', ']').Split('%')[0], out _) ? Hide(match) : match.Value
            );

    private string HideUnlessProduct(Match match) =>
        _productWords.Any(word => word.Contains(match.Value, StringComparison.OrdinalIgnoreCase))
            ? match.Value
            : Hide(match);

    private string Hide(Match match)
    {
        if (!_masks.TryGetValue(match.Value, out var mask))
        {
            var number = (_masks.Count + 1).ToString(CultureInfo.InvariantCulture);
            mask = (number.Length < match.Length ? number : "").PadLeft(match.Length, 'X');
            _masks[match.Value] = mask;
        }

        return mask;
    }
}
