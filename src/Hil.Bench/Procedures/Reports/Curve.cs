namespace Hil.Bench.Procedures.Reports;

/// <summary>How a curve is drawn.</summary>
public enum CurveStyle
{
    /// <summary>A solid line.</summary>
    Line,

    /// <summary>A dashed line, as for a prediction.</summary>
    Dashed,

    /// <summary>A marker at each point.</summary>
    Points,
}

/// <summary>One curve of a <see cref="LinePlot"/>.</summary>
/// <param name="Name">For the legend; null for none.</param>
public sealed record Curve(string? Name, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    /// <summary>Default: a solid line.</summary>
    public CurveStyle Style { get; init; }

    /// <summary>Curves with the same number have the same colour. Default: the curve's place in its plot.</summary>
    public int? Colour { get; init; }
}
