using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Hil.Reports.Charts;

/// <summary>The look that every plot shares.</summary>
internal static class Chart
{
    // Places in the list of colours.
    public const int Blue = 0;
    public const int Vermilion = 1;
    public const int Green = 2;
    public const int SkyBlue = 5;
    public const int DarkGrey = 6;

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    private static readonly OxyColor[] Colours = ParseColours(
        "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #444444 #999933"
    );

    public static OxyColor Colour(int index) => Colours[index % Colours.Length];

    /// <summary>A palette of <paramref name="size"/> shades through the colours, which spaces separate.</summary>
    public static OxyPalette Palette(int size, string colours) => OxyPalette.Interpolate(size, ParseColours(colours));

    /// <summary>An empty plot with two linear axes and a legend.</summary>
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

    public static Axis XAxis(this PlotModel plot) => plot.Axes[0];

    public static Axis YAxis(this PlotModel plot) => plot.Axes[1];

    /// <summary>Leaves this share of the data's range free at both ends of the axis.</summary>
    public static void Pad(this Axis axis, double share)
    {
        axis.MinimumPadding = share;
        axis.MaximumPadding = share;
    }

    /// <summary>Dots with no line between them. Small ones are translucent, since they come in crowds.</summary>
    public static LineSeries Dots(string? title, int colour, IEnumerable<DataPoint> points, double size = 3.5)
    {
        var opacity = size < 3 ? (byte)130 : byte.MaxValue;
        var series = new LineSeries
        {
            Title = title,
            Color = OxyColors.Transparent,
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = OxyColor.FromAColor(opacity, Colour(colour)),
        };
        series.Points.AddRange(points);
        return series;
    }

    public static string ToSvg(this PlotModel plot, int width = 560, int height = 380)
    {
        var measurer = new DigitWidthMeasurer(width, height);
        var svg = SvgExporter.ExportToString(plot, width, height, isDocument: false, measurer);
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

    private static OxyColor[] ParseColours(string colours) => [.. colours.Split(' ').Select(OxyColor.Parse)];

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
}
