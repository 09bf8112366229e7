namespace Hil.Bench.Procedures.Reports;

/// <summary>
/// The results of a run. The host shows them in the terminal, the dashboard and an HTML page. All text stays text.
/// </summary>
public sealed record ProcedureReport
{
    /// <summary>What was found, in a few sentences.</summary>
    public IReadOnlyList<string> Sentences { get; init; } = [];

    /// <summary>Reasons to doubt it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Shown after the sentences.</summary>
    public IReadOnlyList<ReportTable> Tables { get; init; } = [];

    /// <summary>Shown everywhere but in the terminal.</summary>
    public IReadOnlyList<ReportFigure> Figures { get; init; } = [];

    /// <summary>
    /// The numbers, for programs: <c>result</c> under <c>--json</c> and in the HTTP API. None may be NaN or infinite.
    /// </summary>
    public object? Values { get; init; }
}
