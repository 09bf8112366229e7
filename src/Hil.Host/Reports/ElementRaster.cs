using Hil.Core.Surfaces;

namespace Hil.Host.Reports;

/// <summary>
/// A picture of elements that form no grid: which one each pixel shows, row by row from the lowest y.
/// </summary>
/// <param name="Cells">Null between the radiators.</param>
internal sealed record ElementRaster(int Columns, int Rows, int?[] Cells)
{
    private const int PixelsInASpacing = 6;
    private const int MostPixelsAcross = 200;

    /// <summary>Null for a grid, whose pattern is its own picture.</summary>
    public static ElementRaster? Of(Surface surface)
    {
        var layout = surface.Layout;
        if (layout.ElementGrid is not null)
        {
            return null;
        }

        var spacing = surface.Radiators.Layout.Spacing;
        var left = layout.RadiatorX.Min() - (spacing / 2);
        var bottom = layout.RadiatorY.Min() - (spacing / 2);
        var width = layout.RadiatorX.Max() + (spacing / 2) - left;
        var height = layout.RadiatorY.Max() + (spacing / 2) - bottom;
        var pixel = Math.Max(spacing / PixelsInASpacing, Math.Max(width, height) / MostPixelsAcross);
        var columns = (int)(width / pixel) + 1;
        var rows = (int)(height / pixel) + 1;
        var side = Math.Max(1, (int)(0.7 * spacing / pixel));
        var cells = new int?[columns * rows];
        for (var r = 0; r < layout.RadiatorCount; r++)
        {
            var column = Math.Clamp(
                (int)Math.Round(((layout.RadiatorX[r] - left) / pixel) - (side / 2.0)),
                0,
                columns - side
            );
            var row = Math.Clamp(
                (int)Math.Round(((layout.RadiatorY[r] - bottom) / pixel) - (side / 2.0)),
                0,
                rows - side
            );
            for (var line = row; line < row + side; line++)
            {
                Array.Fill(cells, layout.Controls?[r] ?? r, (line * columns) + column, side);
            }
        }

        return new ElementRaster(columns, rows, cells);
    }
}
