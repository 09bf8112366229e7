using Hil.Core.Input;

namespace Hil.Core.Surfaces;

/// <summary>Reads how a surface is wired: the controller's output for each element, listed or by name.</summary>
internal static class PinMap
{
    private enum NamedWiring
    {
        MirrorX,
        MirrorY,
        Reversed,
        Transposed,
        Serpentine,
    }

    public static int[] Read(TomlValue value, Surface surface)
    {
        if (!value.IsText)
        {
            return value.DistinctIntegers(
                surface.ElementCount,
                surface.ElementCount - 1,
                "controller outputs, one for each element"
            );
        }

        var columns = surface.Columns;
        var rows = surface.Rows;
        var wiring = value.Choice<NamedWiring>();
        int OutputOf(int element)
        {
            var (row, column) = Math.DivRem(element, columns);
            var mirroredColumn = columns - 1 - column;
            var mirroredRow = rows - 1 - row;
            return wiring switch
            {
                NamedWiring.MirrorX => (row * columns) + mirroredColumn,
                NamedWiring.MirrorY => (mirroredRow * columns) + column,
                NamedWiring.Reversed => (mirroredRow * columns) + mirroredColumn,
                NamedWiring.Transposed => (column * rows) + row,
                _ => (row * columns) + (row % 2 == 0 ? column : mirroredColumn),
            };
        }

        return [.. Enumerable.Range(0, surface.ElementCount).Select(OutputOf)];
    }
}
