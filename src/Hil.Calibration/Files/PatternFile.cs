using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Files;

/// <summary>
/// Patterns as CSV in either form: a row for each pattern under the header e0, e1 and so on, or one pattern as a grid.
/// </summary>
internal sealed class PatternFile
{
    private const long MaxBytes = 4_000_000_000;
    private const long MaxPipedBytes = 400_000_000;

    private readonly CsvTable _table;
    private readonly Surface _surface;
    private readonly MeasurementColumns? _columns;

    public PatternFile(CsvTable table, Surface surface)
    {
        _table = table;
        _surface = surface;
        _columns = MeasurementHeader.Find(table) is null ? null : new MeasurementColumns(table, surface);
    }

    public bool HasDirection => _columns?.Header.HasDirection == true;

    public bool HasFrequency => _columns?.Header.Has("frequency_hz") == true;

    public static PatternFile Open(string path, Surface surface) => new(OpenTable(path), surface);

    /// <summary>A pipe, which has no length, is held in memory and so has a lower limit.</summary>
    public static CsvTable OpenTable(string path) =>
        CsvTable.Open(path, File.Exists(path) && new FileInfo(path).Length > 0 ? MaxBytes : MaxPipedBytes);

    /// <summary>What was left out or assumed. It is complete once the rows have been read.</summary>
    public IEnumerable<string> Notes() => _columns?.Notes() ?? [];

    /// <summary>The patterns, read from the file afresh each time and one by one.</summary>
    public IEnumerable<PatternRow> Rows()
    {
        if (_columns is null)
        {
            yield return new PatternRow(
                PatternGrid.Parse(_table, _surface.Columns, _surface.Rows, _surface.WireLevels)
            );
            yield break;
        }

        foreach (var row in _columns.AllRows())
        {
            var setting = _columns.Setting(row, Direction.Broadside);
            yield return new PatternRow(setting.Pattern)
            {
                Name = _columns.Header.NameColumn is { } column && row[column].Length > 0 ? row[column] : null,
                Direction = HasDirection ? setting.Direction : null,
                Frequency = setting.Frequency,
                Distance = setting.Distance,
            };
        }
    }

    public static string LevelColumns(int elementCount) =>
        string.Join(',', Enumerable.Range(0, elementCount).Select(n => Invariant($"e{n}")));

    /// <summary>Writes the form with a header.</summary>
    public static void Write(TextWriter writer, Pattern pattern)
    {
        writer.Write(LevelColumns(pattern.Count) + "\n");
        writer.Write(string.Join(',', pattern.Levels.ToArray()) + "\n");
    }
}
