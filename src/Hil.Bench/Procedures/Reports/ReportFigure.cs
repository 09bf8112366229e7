using Hil.Core.Surfaces;

namespace Hil.Bench.Procedures.Reports;

/// <summary>A figure of a report.</summary>
public abstract record ReportFigure(string Caption);

/// <summary>Curves on common axes.</summary>
public sealed record LinePlot(string Caption, string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
    : ReportFigure(Caption)
{
    /// <summary>Draws x as an angle in degrees, with 0 at the top, and y as the radius.</summary>
    public bool IsPolar { get; init; }

    /// <summary>The bottom of the y axis. Default: the lowest value.</summary>
    public double? Floor { get; init; }
}

/// <summary>Values on a grid, in colour.</summary>
/// <param name="Values">A row for each y, with a value for each x. NaN stays blank.</param>
public sealed record ColourMap(
    string Caption,
    string XTitle,
    string YTitle,
    string ValueTitle,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<IReadOnlyList<double>> Values
) : ReportFigure(Caption)
{
    /// <summary>The bottom of the colour scale. Default: the lowest value.</summary>
    public double? Floor { get; init; }

    /// <summary>The top of the colour scale. Default: the highest value.</summary>
    public double? Ceiling { get; init; }
}

/// <summary>The levels of a surface's elements.</summary>
public sealed record PatternPicture(string Caption, Surface Surface, Pattern Pattern) : ReportFigure(Caption);
