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
        var order = value.Choice<NamedWiring>();
        return
        [
            .. Enumerable
                .Range(0, surface.ElementCount)
                .Select(n => (Row: n / columns, Column: n % columns))
                .Select(at =>
                    order switch
                    {
                        NamedWiring.MirrorX => (at.Row * columns) + columns - 1 - at.Column,
                        NamedWiring.MirrorY => ((rows - 1 - at.Row) * columns) + at.Column,
                        NamedWiring.Reversed => ((rows - at.Row) * columns) - 1 - at.Column,
                        NamedWiring.Transposed => (at.Column * rows) + at.Row,
                        _ => (at.Row * columns) + (at.Row % 2 == 0 ? at.Column : columns - 1 - at.Column),
                    }
                ),
        ];
    }
}
