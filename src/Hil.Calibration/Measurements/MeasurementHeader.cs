using System.Globalization;
using Hil.Core.Input;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>
/// The header of a measurement or pattern file, with any row of units under it: which column holds what.
/// </summary>
internal sealed class MeasurementHeader
{
    private const int MaxTitleLines = 100;

    private static readonly string[] Known =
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

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["az_deg"] = "azimuth_deg",
        ["el_deg"] = "elevation_deg",
        ["elev_deg"] = "elevation_deg",
    };

    // Ignoring "theta" or "freq_ghz" would fit a scan as if it were one direction or one frequency.
    private static readonly Dictionary<string, string> NearMisses = new()
    {
        ["theta"] = "theta_deg",
        ["phi"] = "phi_deg",
        ["freq"] = "frequency_hz",
        ["frequency"] = "frequency_hz",
        ["phase"] = "phase_deg",
        ["dist"] = "distance_m",
        ["distance"] = "distance_m",
    };

    private static readonly string[] AngleWords =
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

    private static readonly string[] Units =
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

    private readonly CsvTable _table;
    private readonly Dictionary<string, int> _columns = [];

    public MeasurementHeader(CsvTable table, Surface surface)
    {
        _table = table;
        Line = Find(table)
            ?? throw new InputException(
                Invariant($"{table.Source}: no header row was found; one must name ")
                    + Invariant($"the level columns e0 to e{surface.ElementCount - 1}.")
            );
        var next = table.Rows().FirstOrDefault(row => row.Number > Line.Number);
        UnitsLine = next is not null && !next.Cells.Any(IsValue) && !next.Cells.SequenceEqual(Line.Cells) ? next : null;
        var names = Line.Cells.Select((_, column) => NameOf(column)).ToArray();
        var hasTheta = names.Contains("theta_deg");
        foreach (var (column, name) in names.Index())
        {
            // Beside theta, an azimuth is some other angle, such as the beam's.
            var isRead =
                IsElement(name) || (Known.Contains(name) && !(hasTheta && name is ("azimuth_deg" or "elevation_deg")));
            if (isRead && !_columns.TryAdd(name, column))
            {
                throw table.Error(Line, $"the column {name} is given twice");
            }
        }

        Elements = FindElements(surface);
        int[] ignored =
        [
            .. Enumerable.Range(0, names.Length).Where(column => names[column].Length > 0 && !IsRead(column)),
        ];
        Array.ForEach(ignored, column => RequireNoNearMiss(Line[column], names[column]));
        NameColumn = names.Contains("name") ? Array.IndexOf(names, "name") : null;
        Ignored = [.. ignored.Where(column => column != NameColumn).Select(column => Line[column])];
        foreach (var (given, needed) in new[] { ("re", "im"), ("im", "re"), ("phi_deg", "theta_deg") })
        {
            if (Has(given) && !Has(needed))
            {
                throw table.Error(Line, $"there is a column {given} but no {needed}");
            }
        }
    }

    public CsvLine Line { get; }

    public CsvLine? UnitsLine { get; }

    /// <summary>The column of each element's level.</summary>
    public (int Column, string Name)[] Elements { get; }

    /// <summary>The columns that are not read, as the file names them.</summary>
    public string[] Ignored { get; }

    /// <summary>The column in which the user names each pattern, if there is one.</summary>
    public int? NameColumn { get; }

    public bool HasReading => Has("re") || Has("mag_db") || Has("power_dbm") || Has("power_dbfs");

    /// <summary>Of the readings' powers.</summary>
    public string Unit => PowerUnit.Of(isFullScale: Has("power_dbfs") && !Has("power_dbm"));

    public bool HasPhase => Has("re") || Has("phase_deg");

    public bool HasDirection => Has("theta_deg") || Mount == TableMount.AzimuthElevation;

    public TableMount Mount =>
        Has("azimuth_deg") || Has("elevation_deg") ? TableMount.AzimuthElevation : TableMount.ThetaPhi;

    public int this[string name] => _columns[name];

    /// <summary>NumPy writes its header behind a #.</summary>
    public static CsvLine? Find(CsvTable table)
    {
        var commented = table
            .Lines()
            .Take(MaxTitleLines)
            .Where(line => line.StartsWithHash)
            .Select(line => line.Uncommented());
        static bool NamesLevels(CsvLine line) => line.Cells.Any(cell => IsElement(Canonical(cell)));
        return table.Rows().Take(MaxTitleLines).Concat(commented).FirstOrDefault(NamesLevels);
    }

    /// <summary>"Theta (deg)" and "theta °" are theta_deg, and "E007" is e7.</summary>
    public static string Canonical(string cell)
    {
        var words = cell.ToLowerInvariant()
            .Replace("°", " deg", StringComparison.Ordinal)
            .Split([' ', '\n', '\u00A0', '_', '-', '(', ')', '[', ']', '/'], StringSplitOptions.RemoveEmptyEntries);
        var name = string.Join(
            '_',
            words.Select(word =>
                word switch
                {
                    "degree" or "degrees" => "deg",
                    "radian" or "radians" => "rad",
                    _ => word,
                }
            )
        );
        return
            name is ['e', .. var digits]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var n)
            ? Invariant($"e{n}")
            : Synonyms.GetValueOrDefault(name, name);
    }

    /// <summary>What a row of data holds, and a row of text does not.</summary>
    public static bool IsValue(string cell) =>
        CsvTable.IsNumber(cell) || bool.TryParse(cell, out _) || CsvTable.IsErrorCell(cell);

    public bool Has(string name) => _columns.ContainsKey(name);

    public bool IsRead(int column) => _columns.ContainsValue(column);

    private static bool IsElement(string name) => name is ['e', _, ..] && name.Skip(1).All(char.IsAsciiDigit);

    // A unit in the row below completes a bare name, and must not contradict a whole one.
    private string NameOf(int column)
    {
        var name = Canonical(Line[column]);
        var unit = Canonical(UnitsLine?[column] ?? "");
        if (!Known.Contains(name))
        {
            return Canonical($"{name} {unit}") is var whole && Known.Contains(whole) ? whole : name;
        }

        var ownUnit = name.Split('_')[^1];
        var bothDecibels = unit.StartsWith("db", StringComparison.Ordinal) && name == "mag_db";
        if (
            Units.Contains(ownUnit)
            && Units.Contains(unit)
            && unit != ownUnit
            && !bothDecibels
            && !(unit == "db" && ownUnit == "dbm")
        )
        {
            throw _table.Refuse(UnitsLine!, column, $"the unit of {name}", $"{ownUnit}, with the numbers in that unit");
        }

        return name;
    }

    private (int Column, string Name)[] FindElements(Surface surface)
    {
        var names = Enumerable.Range(0, surface.ElementCount).Select(n => Invariant($"e{n}")).ToArray();
        var count = _columns.Keys.Count(IsElement);
        var missing = Array.Find(names, name => !Has(name));
        if (count != names.Length || missing is not null)
        {
            var size = surface.Layout.ElementGrid is null
                ? Invariant($"{names.Length}")
                : Invariant($"{surface.Columns} x {surface.Rows}");
            throw _table.Error(
                Line,
                Invariant($"there are {count} level columns{(missing is null ? "" : " and no " + missing)}; ")
                    + $"a surface of {size} elements needs e0 to {names[^1]}"
            );
        }

        return Array.ConvertAll(names, name => (_columns[name], name));
    }

    private void RequireNoNearMiss(string cell, string name)
    {
        var words = name.Split('_');
        if (NearMisses.TryGetValue(words[0], out var wanted) && !Has(wanted) && !(wanted == "phase_deg" && HasPhase))
        {
            throw _table.Error(
                Line,
                $"the column {UserText.Quote(cell)} is not a known one; name it {wanted}, in that unit, or remove it"
            );
        }

        var hasBothAngles = Has("phi_deg") || (Has("azimuth_deg") && Has("elevation_deg"));
        var isElevation = words[0] is "el" or "elev" or "elevation";
        var hasAngleUnit = words[^1] is "deg" or "rad" && words[0] is not ("phase" or "temp" or "temperature");
        var mayBeTheDirection = HasDirection
            ? isElevation && !hasBothAngles
            : hasAngleUnit || words.Intersect(AngleWords).Any();
        if (mayBeTheDirection)
        {
            throw _table.Error(
                Line,
                $"the column {UserText.Quote(cell)} looks like an angle; "
                    + "give the source's direction as theta_deg and phi_deg "
                    + "or as azimuth_deg and elevation_deg, or remove the column"
            );
        }
    }
}
