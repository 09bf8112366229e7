using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Files;

/// <summary>One pattern as a CSV grid of levels: a line for each row of the surface, row 0 first.</summary>
internal static class PatternGrid
{
    public static Pattern Parse(CsvTable table, int columns, int rows, int levelCount)
    {
        // A title or a header holds no level at all; a row with one bad cell does, and is refused below.
        var lines = table
            .Rows()
            .SkipWhile(row => !row.Cells.Any(cell => CsvTable.IsNumber(cell) || bool.TryParse(cell, out _)))
            .ToList();
        if (lines.Count != rows)
        {
            throw new InputException(
                Invariant($"{table.Source}: the grid has {lines.Count} rows of levels; ")
                    + Invariant($"the surface has {rows} rows of {columns}. For a pattern in each row, ")
                    + Invariant($"name the level columns e0 to e{(rows * columns) - 1} in a header row.")
            );
        }

        var levels = new ushort[columns * rows];
        foreach (var (y, row) in lines.Index())
        {
            if (row.Cells.Length > columns)
            {
                throw table.Error(
                    row,
                    Invariant($"the row has {row.Cells.Length} cells; the surface has {columns} columns")
                );
            }

            for (var x = 0; x < columns; x++)
            {
                levels[(y * columns) + x] = table.Level(row, x, Invariant($"column {x}"), levelCount);
            }
        }

        return new Pattern(levels);
    }
}
