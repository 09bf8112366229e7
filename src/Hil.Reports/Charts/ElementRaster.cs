using Hil.Core.Surfaces;

namespace Hil.Reports.Charts;

/// <summary>
/// A picture of elements that form no grid: which one each pixel shows, row by row from the lowest y.
/// </summary>
/// <param name="Cells">Null between the radiators.</param>
internal sealed record ElementRaster(int Columns, int Rows, int?[] Cells)
{
    private const int PixelsInASpacing = 6;
    private const int MostPixelsAcross = 200;

    /// <summary>The side of a radiator's square, over the spacing of the radiators.</summary>
    private const double SquareShare = 0.7;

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
        var side = Math.Max(1, (int)(SquareShare * spacing / pixel));
        var cells = new int?[columns * rows];
        int FirstPixel(double offset, int pixels) =>
            Math.Clamp((int)Math.Round((offset / pixel) - (side / 2.0)), 0, pixels - side);

        for (var radiator = 0; radiator < layout.RadiatorCount; radiator++)
        {
            var element = layout.Controls?[radiator] ?? radiator;
            var firstColumn = FirstPixel(layout.RadiatorX[radiator] - left, columns);
            var firstRow = FirstPixel(layout.RadiatorY[radiator] - bottom, rows);
            for (var row = firstRow; row < firstRow + side; row++)
            {
                Array.Fill(cells, element, (row * columns) + firstColumn, side);
            }
        }

        return new ElementRaster(columns, rows, cells);
    }
}
