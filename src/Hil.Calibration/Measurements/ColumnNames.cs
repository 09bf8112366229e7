using System.Globalization;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>
/// The column names of measurement and pattern files: those that are read, how other spellings map to them, and those
/// that look like a mistake.
/// </summary>
internal static class ColumnNames
{
    /// <summary>The columns that are read, apart from the levels e0, e1 and so on.</summary>
    public static readonly string[] Known =
    [
        "re",
        "im",
        "mag_db",
        "phase_deg",
        "power_dbm",
        "power_dbfs",
        "theta_deg",
        "phi_deg",
        "azimuth_deg",
        "elevation_deg",
        "distance_m",
        "frequency_hz",
        "phase_group",
        "file",
    ];

    /// <summary>
    /// By its first word, the column that an unknown one probably means. Ignoring "theta" or "freq_ghz" would fit a
    /// scan as if it were one direction or one frequency.
    /// </summary>
    public static readonly Dictionary<string, string> NearMisses = new()
    {
        ["theta"] = "theta_deg",
        ["phi"] = "phi_deg",
        ["freq"] = "frequency_hz",
        ["frequency"] = "frequency_hz",
        ["phase"] = "phase_deg",
        ["dist"] = "distance_m",
        ["distance"] = "distance_m",
    };

    /// <summary>Words that suggest that an unknown column holds the source's direction.</summary>
    public static readonly string[] AngleWords =
    [
        "az",
        "azim",
        "azimuth",
        "el",
        "elev",
        "elevation",
        "ang",
        "angle",
        "pan",
        "tilt",
        "yaw",
        "roll",
        "rotation",
        "turntable",
        "aoa",
        "θ",
        "φ",
    ];

    /// <summary>The units that a row under the header is checked for.</summary>
    public static readonly string[] Units =
    [
        "deg",
        "rad",
        "hz",
        "khz",
        "mhz",
        "ghz",
        "m",
        "cm",
        "mm",
        "in",
        "w",
        "mw",
        "dbw",
        "dbm",
        "db",
    ];

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["az_deg"] = "azimuth_deg",
        ["el_deg"] = "elevation_deg",
        ["elev_deg"] = "elevation_deg",
    };

    private static readonly char[] Separators = [' ', '\n', '\u00A0', '_', '-', '(', ')', '[', ']', '/'];

    /// <summary>The standard spelling of a name: "Theta (deg)" and "theta °" are theta_deg, and "E007" is e7.</summary>
    public static string Canonical(string cell)
    {
        var text = cell.ToLowerInvariant().Replace("°", " deg", StringComparison.Ordinal);
        var words = text.Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        var name = string.Join('_', words.Select(Abbreviate));
        if (
            name is ['e', .. var digits]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var n)
        )
        {
            return Invariant($"e{n}");
        }

        return Synonyms.GetValueOrDefault(name, name);
    }

    /// <summary>Whether a canonical name is that of an element's level.</summary>
    public static bool IsElement(string name) => name is ['e', _, ..] && name.Skip(1).All(char.IsAsciiDigit);

    private static string Abbreviate(string word) =>
        word switch
        {
            "degree" or "degrees" => "deg",
            "radian" or "radians" => "rad",
            _ => word,
        };
}
