using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace Hil.Host.Reports;

/// <summary>The look that every plot shares.</summary>
internal static class Chart
{
    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    private static readonly OxyColor[] Colours =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #444444 #999933".Split(' ').Select(OxyColor.Parse),
    ];

    public static OxyColor Colour(int index) => Colours[index % Colours.Length];

    /// <summary>An empty plot. Its Axes[0] is x and Axes[1] is y.</summary>
    public static PlotModel Create(string xTitle, string yTitle)
    {
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            // OxyPlot measures text by this name, and takes any that it does not know for the narrower Times.
            DefaultFont = "Arial",
            DefaultFontSize = 13,
            DefaultColors = Colours,
            PlotAreaBorderColor = OxyColors.Gray,
            Culture = System.Globalization.CultureInfo.InvariantCulture,
        };
        plot.Axes.Add(Axis(AxisPosition.Bottom, xTitle));
        plot.Axes.Add(Axis(AxisPosition.Left, yTitle));
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopLeft,
                LegendOrientation = LegendOrientation.Horizontal,
            }
        );
        return plot;
    }

    public static string ToSvg(this PlotModel plot, int width = 560, int height = 380)
    {
        var svg = SvgExporter.ExportToString(plot, width, height, isDocument: false, new RoomyText(width, height));
        // OxyPlot draws its exceptions instead of throwing them.
        if (plot.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException($"A plot could not be drawn: {fault.Message}", fault);
        }

        return svg.Replace(
            "font-family=\"Arial\"",
            "font-family=\"Arial, Helvetica, sans-serif\"",
            StringComparison.Ordinal
        );
    }

    private static LinearAxis Axis(AxisPosition position, string title) =>
        new()
        {
            Position = position,
            Title = title,
            AxisTitleDistance = 8,
            MinorTickSize = 0,
            TicklineColor = OxyColors.Gray,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.FromRgb(232, 235, 239),
        };

#pragma warning disable CS0618 // It is the measurer that SvgExporter itself uses, and the only one without a native library.
    /// <summary>
    /// OxyPlot's font tables run narrower than a browser's text, which then gets clipped. Every character is given a
    /// digit's width instead.
    /// </summary>
    private sealed class RoomyText(int width, int height) : PdfRenderContext(width, height, OxyColors.White)
#pragma warning restore CS0618
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(
                0.56 * fontSize * (text ?? "").Split('\n').Max(line => line.Length),
                base.MeasureText(text, fontFamily, fontSize, fontWeight).Height
            );
    }
}
