using System.Text;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Reports.Charts;

/// <summary>Draws a pattern as a picture of the surface, on which a higher level is darker.</summary>
internal static class PatternSvg
{
    private const int LeastHeight = 4;

    /// <param name="pattern">Null is all off.</param>
    /// <param name="size">The longer side, in pixels.</param>
    public static string Draw(Surface surface, Pattern? pattern, double size)
    {
        var raster = ElementRaster.Of(surface);
        var columns = raster?.Columns ?? surface.Columns;
        var rows = raster?.Rows ?? surface.Rows;
        var cellSize = size / Math.Max(columns, rows);
        var height = Math.Max(LeastHeight, rows * cellSize);

        var svg = new StringBuilder("<svg xmlns='http://www.w3.org/2000/svg' ");
        svg.Append(Invariant($"width='{columns * cellSize:0}' height='{height:0}' viewBox='0 0 {columns} {rows}' "));
        svg.Append("shape-rendering='crispEdges' fill='#005a96'>");
        svg.Append(Invariant($"<rect width='{columns}' height='{rows}' fill='#eef1f5'/>"));
        for (var cell = 0; cell < columns * rows; cell++)
        {
            var element = raster is null ? cell : raster.Cells[cell];
            if (pattern is null || element is null || pattern[element.Value] == 0)
            {
                continue;
            }

            // Rows count upward on the surface, and downward in SVG.
            var y = rows - 1 - (cell / columns);
            var opacity = pattern[element.Value] / (surface.WireLevels - 1.0);
            svg.Append(Invariant($"<rect x='{cell % columns}' y='{y}' width='1' "));
            svg.Append(Invariant($"height='1' opacity='{opacity:0.##}'/>"));
        }

        return svg.Append("</svg>").ToString();
    }
}
