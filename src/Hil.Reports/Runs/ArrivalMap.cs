using System.Globalization;
using System.Text;
using Hil.Association.Learning;
using Hil.Core.Channels;
using Hil.Reports.Charts;
using OxyPlot;

namespace Hil.Reports.Runs;

/// <summary>
/// Draws the power that reaches an AP from each direction, as a disc over the direction cosines u and v. Rings mark the
/// directions that the flight plan expects.
/// </summary>
internal static class ArrivalMap
{
    // The picture's unit is one cell of the map, and its origin is the surface's normal.
    private const int Size = ApFinding.MapSize;
    private const int Radius = (Size - 1) / 2;
    private const double FloorDb = -30;

    /// <summary>A shade for each dB from the floor up to the peak, through five points of viridis.</summary>
    private static readonly OxyPalette Palette = Chart.Palette(31, "#440154 #3B528B #21918C #5EC962 #FDE725");

    public static string Draw(ApFinding finding, IReadOnlyList<Arrival> planned)
    {
        var svg = new StringBuilder("<svg xmlns='http://www.w3.org/2000/svg' width='120' height='120' ");
        svg.Append(CultureInfo.InvariantCulture, $"viewBox='{-Size / 2.0} {-Size / 2.0} {Size} {Size}'>");
        foreach (var (cell, levelDb) in finding.PowerMapDb.Index().Where(cell => cell.Item is not null))
        {
            var colour = Palette.Colors[(int)(levelDb!.Value - FloorDb)];
            var x = (cell % Size) - Radius - 0.5;
            var y = Radius - (cell / Size) - 0.5;
            svg.Append(CultureInfo.InvariantCulture, $"<rect x='{x}' y='{y}' width='1.05' height='1.05' ");
            svg.Append(CultureInfo.InvariantCulture, $"fill='#{colour.R:X2}{colour.G:X2}{colour.B:X2}'/>");
        }

        // Rounding to half a cell gives waves from nearly one direction a single ring.
        var inFront = planned.Where(wave => wave.Cosine > 0);
        var rings = inFront.Select(wave => (Math.Round(2 * Radius * wave.U) / 2, Math.Round(-2 * Radius * wave.V) / 2));
        foreach (var (x, y) in rings.Distinct())
        {
            svg.Append(CultureInfo.InvariantCulture, $"<circle cx='{x}' cy='{y}' r='0.22' ");
            svg.Append("fill='none' stroke='#D55E00' stroke-width='0.12'/>");
        }

        return svg.Append("</svg>").ToString();
    }
}
