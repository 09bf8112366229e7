using Hil.Bench.Procedures.Reports;
using Hil.Reports.Charts;

namespace Hil.Reports;

/// <summary>Draws the figures that a procedure describes in its <see cref="ProcedureReport"/>.</summary>
public static class FigureRenderer
{
    private const int Width = 560;
    private const int Height = 400;
    private const int PatternSize = 240;

    /// <summary>
    /// The figure as an SVG image, without its caption. It can be saved as a file or put into a page.
    /// </summary>
    /// <exception cref="ArgumentException">It is not a line plot, a colour map or a pattern picture.</exception>
    public static string ToSvg(ReportFigure figure) =>
        figure switch
        {
            LinePlot { IsPolar: true } plot => PolarChart.Of(plot).ToSvg(Width, Height),
            LinePlot plot => CartesianChart.Lines(plot).ToSvg(Width, Height),
            ColourMap map => CartesianChart.Map(map).ToSvg(Width, Height),
            PatternPicture picture => PatternSvg.Draw(picture.Surface, picture.Pattern, PatternSize),
            _ => throw new ArgumentException($"{figure.GetType().Name} cannot be drawn.", nameof(figure)),
        };
}
