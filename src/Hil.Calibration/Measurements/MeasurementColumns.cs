using System.Numerics;
using Hil.Calibration.Diagnosis;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Measurements;

/// <summary>The rows of a measurement or pattern file, and what their cells mean.</summary>
internal sealed class MeasurementColumns(CsvTable table, Surface surface)
{
    private readonly List<int> _commentedOut = [];
    private readonly List<int> _namedWithHash = [];

    public MeasurementHeader Header { get; } = new(table, surface);

    /// <summary>What was left out or assumed. It is complete once the rows have been read.</summary>
    public IEnumerable<string> Notes()
    {
        if (Header.Ignored.Length > 0)
        {
            yield return $"{table.Source}: these columns are ignored: "
                + $"{string.Join(", ", Header.Ignored.Take(12).Select(UserText.Quote))}.";
        }

        if (Header.UnitsLine is { } units)
        {
            yield return Invariant(
                $"{table.Source}: line {units.Number} holds no numbers, and is taken as a row of units."
            );
        }

        if (_commentedOut.Count > 0)
        {
            yield return $"{table.Source}: rows that are commented out with # "
                + $"are left out: {Wording.Numbered("line", _commentedOut)}.";
        }

        if (_namedWithHash.Count > 0)
        {
            yield return $"{table.Source}: a # that starts a row's name makes no comment, "
                + $"so these rows are read: {Wording.Numbered("line", _namedWithHash)}.";
        }
    }

    /// <summary>The rows under the header. Files that were joined end to end repeat it.</summary>
    public IEnumerable<CsvLine> Rows()
    {
        var count = 0;
        foreach (var row in AllRows())
        {
            MeasurementSet.RequireSize(table.Source, ++count, Header.Elements.Length);
            yield return row;
        }
    }

    /// <summary>As <see cref="Rows"/>, without the limit of a fit, for a caller that keeps none of them.</summary>
    public IEnumerable<CsvLine> AllRows()
    {
        _commentedOut.Clear();
        _namedWithHash.Clear();
        var hasRows = false;
        var width = Header.Line.Cells.Length;
        foreach (var row in table.Lines().Where(row => row.Number > Header.Line.Number && IsData(row)))
        {
            hasRows = true;
            if (row.Cells.Length > width)
            {
                throw table.Error(
                    row,
                    Invariant($"the row has {row.Cells.Length} cells and the header {width}; ")
                        + "a decimal comma needs quotes or semicolons between the cells"
                );
            }

            yield return row;
        }

        if (!hasRows)
        {
            throw table.Error(Header.Line, "no rows follow the header");
        }
    }

    /// <summary>The row's pattern and conditions, with no value yet.</summary>
    public Reading Setting(CsvLine row, Direction defaultDirection)
    {
        var levels = Array.ConvertAll(Header.Elements, element =>
            table.Level(row, element.Column, element.Name, surface.WireLevels)
        );
        return new Reading(new Pattern(levels), Header.HasDirection ? DirectionOf(row) : defaultDirection, 0)
        {
            Distance = Number(row, "distance_m", Reading.NearestSource, Reading.FarthestSource) is { } metres
                ? Length.FromMeters(metres)
                : null,
            Frequency = Number(row, "frequency_hz", 1e6, 1e13) is { } hertz ? Frequency.FromHertz(hertz) : null,
            PhaseGroup = (int)(Number(row, "phase_group", 0, int.MaxValue) ?? 0),
        };
    }

    public Complex Value(CsvLine row)
    {
        if (Header.Has("re"))
        {
            return new Complex(Number(row, "re", -1e15, 1e15)!.Value, Number(row, "im", -1e15, 1e15)!.Value);
        }

        var decibels = Number(row, "mag_db", -400, 300)
            ?? Number(row, "power_dbm", -400, 300)
            ?? Number(row, "power_dbfs", -400, 300)
            ?? throw table.Error(
                Header.Line,
                "no columns hold the reading; name them re and im, or mag_db and phase_deg, or power_dbm"
            );
        return Complex.FromPolarCoordinates(
            Math.Pow(10, decibels / 20),
            double.DegreesToRadians(Number(row, "phase_deg", -1e9, 1e9) ?? 0)
        );
    }

    public string FileName(CsvLine row)
    {
        if (row[Header["file"]] is not { Length: > 0 } name)
        {
            throw table.Refuse(row, Header["file"], "file", "the name of a Touchstone file");
        }

        return name;
    }

    private Direction DirectionOf(CsvLine row) =>
        Header.Mount == TableMount.ThetaPhi
            ? Direction.FromDegrees(Number(row, "theta_deg", -90, 90) ?? 0, Number(row, "phi_deg", -720, 720) ?? 0)
            : Direction.FromAzimuthElevation(
                Number(row, "azimuth_deg", -90, 90) ?? 0,
                Number(row, "elevation_deg", -90, 90) ?? 0
            );

    private bool IsData(CsvLine line)
    {
        if (!line.StartsWithHash || CsvTable.IsErrorCell(line[0]))
        {
            return !line.Cells.SequenceEqual(Header.Line.Cells)
                && !line.Cells.SequenceEqual(Header.UnitsLine?.Cells ?? []);
        }

        var uncommented = line.Uncommented();
        var values = uncommented.Cells.Count(MeasurementHeader.IsValue);
        if (values < Header.Elements.Length || 2 * values < uncommented.Cells.Length)
        {
            return false;
        }

        if (!Header.IsRead(0))
        {
            _namedWithHash.Add(line.Number);
            return true;
        }

        // A column that is too narrow shows as ####, which is a bad cell like any other.
        var isBadCell = line[0].Length > 1 && line[0].All(character => character == '#');
        if (!isBadCell)
        {
            _commentedOut.Add(line.Number);
        }

        return isBadCell;
    }

    private double? Number(CsvLine row, string name, double min, double max)
    {
        if (!Header.Has(name))
        {
            return null;
        }

        var value = table.Number(row, Header[name], name);
        return value >= min && value <= max
            ? value
            : throw table.Refuse(row, Header[name], name, Invariant($"from {min:G4} to {max:G4}"));
    }
}
