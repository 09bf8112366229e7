using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Core.Surfaces;

/// <summary>
/// Reads the keys of a <c>[surface]</c> table that say where the radiators are and which share a control.
/// </summary>
internal static class LayoutReader
{
    private static readonly string[] GridKeys = ["columns", "rows", "pitch"];

    /// <summary>
    /// <paramref name="defaults"/> with whatever the table sets. New radiators do not inherit its controls.
    /// </summary>
    public static ElementLayout Override(ElementLayout defaults, TomlSection table)
    {
        var gridValue = GridKeys.Select(key => table[key]).ToList().Find(value => value is not null);
        var layout = defaults;
        if (table["positions"] is { } positions)
        {
            if (gridValue is not null)
            {
                throw gridValue.Error("is given beside positions; give a grid or a list of positions, not both");
            }

            layout = ReadPositions(positions);
        }
        else if (gridValue is not null)
        {
            layout = ReadGrid(defaults.RadiatorGrid, table);
        }

        return ReadControls(layout, table["group"], table["controls"]);
    }

    private static ElementLayout ReadGrid(RectangularGrid? defaults, TomlSection table)
    {
        TomlValue? Value(string key) => defaults is null ? table.Required(key) : table[key];
        var columns = Value("columns")?.Integer(1, Surface.MaxElements) ?? defaults!.Value.Columns;
        var rows = Value("rows")?.Integer(1, Surface.MaxElements) ?? defaults!.Value.Rows;
        if ((long)columns * rows > Surface.MaxElements)
        {
            throw table.Error(Invariant($"has {columns} x {rows} elements; at most {Surface.MaxElements} are allowed"));
        }

        var pitches = Value("pitch") is { } pitch
            ? ReadPitches(pitch)
            : [defaults!.Value.PitchX, defaults.Value.PitchY];
        return ElementLayout.Grid(columns, rows, Length.FromMeters(pitches[0]), Length.FromMeters(pitches[^1]));
    }

    /// <summary>In metres: one for both axes, or one along x and one along y.</summary>
    private static double[] ReadPitches(TomlValue pitch)
    {
        var values = pitch.IsList ? pitch.List(2, 2, "lengths (along x, along y)") : [pitch];
        return [.. values.Select(value => value.Quantity(Dimension.Length, 1e-6, 10))];
    }

    private static ElementLayout ReadPositions(TomlValue value)
    {
        var seen = new HashSet<(double, double)>();
        var positions = new List<(Length X, Length Y)>();
        foreach (var item in value.List(1, ElementLayout.MaxPositions, "positions [x, y]"))
        {
            var point = SurfaceReader.Point(item, 2);
            if (!seen.Add((point[0].Meters, point[1].Meters)))
            {
                throw item.Error("is a position that the list already has");
            }

            positions.Add((point[0], point[1]));
        }

        return ElementLayout.At(positions);
    }

    private static ElementLayout ReadControls(ElementLayout layout, TomlValue? group, TomlValue? controls)
    {
        if (group is not null && controls is not null)
        {
            throw group.Error("is given beside controls; give only one of them");
        }

        if (group is not null)
        {
            var grid = layout.RadiatorGrid ?? throw group.Error("needs a grid; with positions, give controls");
            var sizes = group.List(2, 2, "counts (columns, rows)");
            return layout.InBlocks(Divisor(sizes[0], grid.Columns), Divisor(sizes[1], grid.Rows));
        }

        if (controls is null)
        {
            return layout;
        }

        var count = layout.RadiatorCount;
        var highest = Math.Min(count, ElementLayout.MaxPositions) - 1;
        var numbers = controls
            .List(count, count, "element numbers, one for each radiator")
            .Select(item => item.Integer(0, highest))
            .ToArray();
        if (Enumerable.Range(0, numbers.Max()).Except(numbers).ToArray() is [var unused, ..])
        {
            throw controls.Error(Invariant($"gives no radiator to element {unused}; count from 0 without a gap"));
        }

        return layout.WithControls(numbers);
    }

    private static int Divisor(TomlValue value, int count)
    {
        var size = value.Integer(1, count);
        if (count % size != 0)
        {
            throw value.Refuse(Invariant($"a divisor of {count}"));
        }

        return size;
    }
}
