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

    private readonly CsvTable _table;
    private readonly Dictionary<string, int> _columns = [];

    public MeasurementHeader(CsvTable table, Surface surface)
    {
        _table = table;
        Line = Find(table)
            ?? throw new InputException(
                Invariant($"{table.Source}: no header row was found; ")
                    + Invariant($"one must name the level columns e0 to e{surface.ElementCount - 1}.")
            );
        var next = table.Rows().FirstOrDefault(row => row.Number > Line.Number);
        UnitsLine = next is not null && !next.Cells.Any(IsValue) && !next.Cells.SequenceEqual(Line.Cells) ? next : null;
        var names = Line.Cells.Select((_, column) => NameOf(column)).ToArray();
        var hasTheta = names.Contains("theta_deg");
        foreach (var (column, name) in names.Index())
        {
            // Beside theta, an azimuth is some other angle, such as the beam's.
            var isOtherAngle = hasTheta && name is ("azimuth_deg" or "elevation_deg");
            var isRead = ColumnNames.IsElement(name) || (ColumnNames.Known.Contains(name) && !isOtherAngle);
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

    /// <summary>The unit of the readings' powers.</summary>
    public string Unit => PowerUnit.Of(isFullScale: Has("power_dbfs") && !Has("power_dbm"));

    public bool HasPhase => Has("re") || Has("phase_deg");

    public bool HasDirection => Has("theta_deg") || Mount == TableMount.AzimuthElevation;

    public TableMount Mount =>
        Has("azimuth_deg") || Has("elevation_deg") ? TableMount.AzimuthElevation : TableMount.ThetaPhi;

    public int this[string name] => _columns[name];

    /// <summary>
    /// The header row, or null when there is none. NumPy writes its header behind a #, so comments are tried too.
    /// </summary>
    public static CsvLine? Find(CsvTable table)
    {
        var commented = table
            .Lines()
            .Take(MaxTitleLines)
            .Where(line => line.StartsWithHash)
            .Select(line => line.Uncommented());
        static bool NamesLevels(CsvLine line) =>
            line.Cells.Any(cell => ColumnNames.IsElement(ColumnNames.Canonical(cell)));
        return table.Rows().Take(MaxTitleLines).Concat(commented).FirstOrDefault(NamesLevels);
    }

    /// <summary>Whether a cell is of a kind that a row of data holds, and a row of text does not.</summary>
    public static bool IsValue(string cell) =>
        CsvTable.IsNumber(cell) || bool.TryParse(cell, out _) || CsvTable.IsErrorCell(cell);

    public bool Has(string name) => _columns.ContainsKey(name);

    public bool IsRead(int column) => _columns.ContainsValue(column);

    // A unit in the row below completes a bare name, and must not contradict a whole one.
    private string NameOf(int column)
    {
        var name = ColumnNames.Canonical(Line[column]);
        var unit = ColumnNames.Canonical(UnitsLine?[column] ?? "");
        if (!ColumnNames.Known.Contains(name))
        {
            var whole = ColumnNames.Canonical($"{name} {unit}");
            return ColumnNames.Known.Contains(whole) ? whole : name;
        }

        var ownUnit = name.Split('_')[^1];
        var bothDecibels =
            (name == "mag_db" && unit.StartsWith("db", StringComparison.Ordinal)) || (ownUnit == "dbm" && unit == "db");
        var bothAreUnits = ColumnNames.Units.Contains(ownUnit) && ColumnNames.Units.Contains(unit);
        if (bothAreUnits && unit != ownUnit && !bothDecibels)
        {
            throw _table.Refuse(UnitsLine!, column, $"the unit of {name}", $"{ownUnit}, with the numbers in that unit");
        }

        return name;
    }

    private (int Column, string Name)[] FindElements(Surface surface)
    {
        var names = Enumerable.Range(0, surface.ElementCount).Select(n => Invariant($"e{n}")).ToArray();
        var count = _columns.Keys.Count(ColumnNames.IsElement);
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
        if (
            ColumnNames.NearMisses.TryGetValue(words[0], out var wanted)
            && !Has(wanted)
            && !(wanted == "phase_deg" && HasPhase)
        )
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
            : hasAngleUnit || words.Intersect(ColumnNames.AngleWords).Any();
        if (mayBeTheDirection)
        {
            throw _table.Error(
                Line,
                $"the column {UserText.Quote(cell)} looks like an angle; "
                    + "give the source's direction as theta_deg and phi_deg or as azimuth_deg and elevation_deg, "
                    + "or remove the column"
            );
        }
    }
}
