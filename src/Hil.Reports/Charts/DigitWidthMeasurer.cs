using OxyPlot;

namespace Hil.Reports.Charts;

// It is obsolete, but it is the measurer that SvgExporter itself uses, and the only one without a native library.
#pragma warning disable CS0618

/// <summary>
/// Measures text as if every character were as wide as a digit. OxyPlot's font tables run narrower than a browser's
/// text, which would then be clipped.
/// </summary>
internal sealed class DigitWidthMeasurer(int width, int height) : PdfRenderContext(width, height, OxyColors.White)
{
    /// <summary>The width of a digit in Arial, over the font size.</summary>
    private const double DigitWidth = 0.56;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        var longestLine = (text ?? "").Split('\n').Max(line => line.Length);
        var textHeight = base.MeasureText(text, fontFamily, fontSize, fontWeight).Height;
        return new OxySize(DigitWidth * fontSize * longestLine, textHeight);
    }
}
