using System.Globalization;
using System.Numerics;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>The header of a measurement or pattern file, and what its columns mean in each row.</summary>
internal sealed class MeasurementColumns
{
    private const int MaxTitleLines = 100;
    private static readonly string[] Known =
    [
        "re",
        "im",
        "mag_db",
        "phase_deg",
        "power_dbm",
        "theta_deg",
        "phi_deg",
        "frequency_hz",
        "phase_group",
        "file",
    ];

    // Ignoring "theta" or "freq_ghz" would fit a scan as if it were one direction or one frequency.
    private static readonly Dictionary<string, string> NearMisses = new()
    {
        ["theta"] = "theta_deg",
        ["phi"] = "phi_deg",
        ["freq"] = "frequency_hz",
        ["frequency"] = "frequency_hz",
        ["phase"] = "phase_deg",
    };

    private readonly CsvTable _table;
    private readonly CsvLine _header;
    private readonly Dictionary<string, int> _columns = [];
    private readonly (int Column, string Name)[] _elements;
    private readonly int _levels;

    public MeasurementColumns(CsvTable table, Surface surface)
    {
        (_table, _levels) = (table, surface.WireLevels);
        _header = FindHeader(table)
            ?? throw new InputException(
                Invariant($"{table.Source}: no header row was found; one must name the level columns e0 to e{surface.ElementCount - 1}.")
            );
        foreach (var (column, cell) in _header.Cells.Index())
        {
            var name = Canonical(cell);
            if ((Known.Contains(name) || IsElement(name)) && !_columns.TryAdd(name, column))
            {
                throw table.Error(_header, $"the column {name} is given twice");
            }
        }

        var names = Enumerable.Range(0, surface.ElementCount).Select(n => Invariant($"e{n}")).ToArray();
        var (count, missing) = (_columns.Keys.Count(IsElement), Array.Find(names, name => !Has(name)));
        if (count != names.Length || missing is not null)
        {
            throw table.Error(
                _header,
                Invariant(
                    $"there are {count} level columns{(missing is null ? "" : " and no " + missing)}; a surface of {surface.Columns} x {surface.Rows} elements needs e0 to {names[^1]}"
                )
            );
        }

        _elements = Array.ConvertAll(names, name => (_columns[name], name));
        var ignored = Array.FindAll(_header.Cells, cell => cell.Length > 0 && !Has(Canonical(cell)));
        Notes =
            ignored.Length == 0 ? [] : [$"{table.Source}: these columns are ignored: {string.Join(", ", ignored.Take(12).Select(UserText.Quote))}."];
        foreach (var cell in ignored)
        {
            if (NearMisses.TryGetValue(Canonical(cell).Split('_')[0], out var wanted) && !Has(wanted) && !(wanted == "phase_deg" && HasPhase))
            {
                throw table.Error(_header, $"the column {UserText.Quote(cell)} is not a known one; name it {wanted}, in that unit, or remove it");
            }
        }

        foreach (var (given, needed) in new[] { ("re", "im"), ("im", "re"), ("phi_deg", "theta_deg") })
        {
            if (Has(given) && !Has(needed))
            {
                throw table.Error(_header, $"there is a column {given} but no {needed}");
            }
        }
    }

    public IReadOnlyList<string> Notes { get; }

    public bool HasReading => Has("re") || Has("mag_db") || Has("power_dbm");

    public bool HasPhase => Has("re") || Has("phase_deg");

    public static CsvLine? FindHeader(CsvTable table) =>
        table
            .Rows()
            .Take(MaxTitleLines)
            .Concat(table.Rows(withComments: true).Take(MaxTitleLines))
            .FirstOrDefault(row => row.Cells.Any(cell => IsElement(Canonical(cell))));

    /// <summary>"Theta (deg)" is theta_deg, and "E007" is e7.</summary>
    public static string Canonical(string cell)
    {
        var name = string.Join(
            '_',
            cell.ToLowerInvariant().Split([' ', '\u00A0', '_', '-', '(', ')', '[', ']', '/'], StringSplitOptions.RemoveEmptyEntries)
        );
        return name is ['e', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var n)
            ? Invariant($"e{n}")
            : name;
    }

    public bool Has(string name) => _columns.ContainsKey(name);

    /// <summary>The rows under the header. Files that were joined end to end repeat it.</summary>
    public IEnumerable<CsvLine> Rows()
    {
        var count = 0;
        foreach (var row in _table.Rows().Where(row => row.Number > _header.Number && !row.Cells.SequenceEqual(_header.Cells)))
        {
            MeasurementSet.RequireSize(_table.Source, ++count, _elements.Length);
            yield return row.Cells.Length <= _header.Cells.Length
                ? row
                : throw _table.Error(
                    row,
                    Invariant(
                        $"the row has {row.Cells.Length} cells and the header {_header.Cells.Length}; a decimal comma needs quotes or semicolons between the cells"
                    )
                );
        }

        if (count == 0)
        {
            throw _table.Error(_header, "no rows follow the header");
        }
    }

    /// <summary>The row's pattern and conditions, with no value yet.</summary>
    public Reading Setting(CsvLine row, Direction defaultDirection)
    {
        var pattern = new Pattern(Array.ConvertAll(_elements, element => _table.Level(row, element.Column, element.Name, _levels)));
        var direction = Number(row, "theta_deg", -90, 90) is { } theta
            ? Direction.FromDegrees(theta, Number(row, "phi_deg", -720, 720) ?? 0)
            : defaultDirection;
        return new Reading(pattern, direction, 0)
        {
            Frequency = Number(row, "frequency_hz", 1e6, 1e13) is { } hertz ? Frequency.FromHertz(hertz) : null,
            PhaseGroup = (int)(Number(row, "phase_group", 0, int.MaxValue) ?? 0),
        };
    }

    public Complex Value(CsvLine row)
    {
        if (Has("re"))
        {
            return new Complex(Number(row, "re", -1e15, 1e15)!.Value, Number(row, "im", -1e15, 1e15)!.Value);
        }

        var decibels = Number(row, "mag_db", -400, 300)
            ?? Number(row, "power_dbm", -400, 300)
            ?? throw _table.Error(_header, "no columns hold the reading; name them re and im, or mag_db and phase_deg, or power_dbm");
        return Complex.FromPolarCoordinates(Math.Pow(10, decibels / 20), double.DegreesToRadians(Number(row, "phase_deg", -1e9, 1e9) ?? 0));
    }

    public string FileName(CsvLine row) =>
        row[_columns["file"]] is { Length: > 0 } name ? name : throw _table.Refuse(row, _columns["file"], "file", "the name of a Touchstone file");

    private static bool IsElement(string name) => name is ['e', _, ..] && name.Skip(1).All(char.IsAsciiDigit);

    private double? Number(CsvLine row, string name, double min, double max)
    {
        if (!_columns.TryGetValue(name, out var column))
        {
            return null;
        }

        var value = _table.Number(row, column, name);
        return value >= min && value <= max ? value : throw _table.Refuse(row, column, name, Invariant($"from {min:G4} to {max:G4}"));
    }
}
