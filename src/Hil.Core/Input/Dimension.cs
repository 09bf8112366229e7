using System.Globalization;
using System.Text.RegularExpressions;

namespace Hil.Core.Input;

/// <summary>A kind of quantity and the units it may be written in.</summary>
/// <remarks>
/// UnitsNet's parser is not used: it has no dBm, follows the current culture, and falls back to ignoring case,
/// which reads "100 mW" and "100 MW" alike in a file that sets a source's power.
/// </remarks>
internal sealed partial class Dimension
{
    private readonly (string Unit, Func<double, double> ToBase)[] _units;

    private Dimension(string name, params (string Unit, Func<double, double> ToBase)[] units)
    {
        Name = name;
        _units = units;
    }

    public static Dimension Length { get; } =
        new(
            "length",
            ("m", x => x),
            ("cm", x => x / 100),
            ("mm", x => x / 1e3),
            ("um", x => x / 1e6),
            ("km", x => x * 1e3),
            ("in", x => x * 0.0254),
            ("mil", x => x * 25.4e-6)
        );

    public static Dimension Frequency { get; } =
        new(
            "frequency",
            ("Hz", x => x),
            ("kHz", x => x * 1e3),
            ("MHz", x => x * 1e6),
            ("GHz", x => x * 1e9),
            ("THz", x => x * 1e12)
        );

    public static Dimension Power { get; } =
        new(
            "power",
            ("W", x => x),
            ("mW", x => x / 1e3),
            ("uW", x => x / 1e6),
            ("nW", x => x / 1e9),
            ("pW", x => x / 1e12),
            ("dBm", x => Math.Pow(10, (x - 30) / 10)),
            ("dBW", x => Math.Pow(10, x / 10))
        );

    public static Dimension Time { get; } =
        new(
            "time",
            ("s", x => x),
            ("ms", x => x / 1e3),
            ("us", x => x / 1e6),
            ("ns", x => x / 1e9),
            ("min", x => x * 60),
            ("h", x => x * 3600)
        );

    public static Dimension Speed { get; } = new("speed", ("m/s", x => x), ("km/h", x => x / 3.6));

    public static Dimension Voltage { get; } = new("voltage", ("V", x => x), ("mV", x => x / 1e3));

    public static Dimension SlewRate { get; } =
        new("slew rate", ("V/s", x => x), ("V/ms", x => x * 1e3), ("V/us", x => x * 1e6));

    public static Dimension Wavenumber { get; } =
        new("wavenumber", ("rad/m", x => x), ("1/m", x => x), ("rad/mm", x => x * 1e3));

    public static Dimension Attenuation { get; } =
        new(
            "attenuation",
            ("Np/m", x => x),
            ("1/m", x => x),
            ("dB/m", x => x * Math.Log(10) / 20),
            ("dB/cm", x => x * 5 * Math.Log(10))
        );

    public static Dimension Plain { get; } = new("number", ("", x => x));

    public static Dimension Gain { get; } = new("gain", ("dBi", x => x));

    public static Dimension Decibels { get; } = new("ratio in decibels", ("dB", x => x));

    public static Dimension FullScaleLevel { get; } = new("level", ("dBFS", x => x));

    /// <summary>For keys that end in <c>_deg</c>: a bare number is in degrees.</summary>
    public static Dimension Degrees { get; } =
        new("angle", ("deg", x => x), ("°", x => x), ("rad", double.RadiansToDegrees));

    public string Name { get; }

    /// <summary>The unit of a bare number.</summary>
    public string BaseUnit => _units[0].Unit;

    /// <summary>How such a quantity may be written, to complete "it must be ..." in a message.</summary>
    public string Allowed =>
        $"a {Name}: a number in {BaseUnit}, or text with a decimal "
        + $"point and one of {string.Join(", ", _units.Select(u => u.Unit))}";

    /// <summary>Reads a number with an optional unit, and converts it to the base unit.</summary>
    public bool TryParse(string text, out double value)
    {
        value = 0;
        // Word processors write a typographic minus, and there are two characters for micro.
        var plain = text.Replace('\u2212', '-').Replace('\u00B5', 'u').Replace('\u03BC', 'u');
        var match = NumberThenUnit().Match(plain);
        if (!match.Success)
        {
            return false;
        }

        var unit = match.Groups[2].Length == 0 ? BaseUnit : match.Groups[2].Value;
        var toBase = _units.FirstOrDefault(u => IsSpelling(unit, u.Unit)).ToBase;
        value = toBase?.Invoke(double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)) ?? double.NaN;
        return double.IsFinite(value);
    }

    // Case is forgiven ("ghz", "DBM") except where it tells milli from mega.
    private static bool IsSpelling(string seen, string unit) =>
        seen.Equals(unit, StringComparison.OrdinalIgnoreCase)
        && (unit is not ("mW" or "mV" or "MHz") || seen[0] == unit[0]);

    [GeneratedRegex(@"^\s*([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(\S*)\s*$")]
    private static partial Regex NumberThenUnit();
}
