namespace Hil.Bench.Procedures.Reports;

/// <summary>A table of text, with a cell in each row for each header.</summary>
public sealed record ReportTable(IReadOnlyList<string> Headers, IReadOnlyList<IReadOnlyList<string>> Rows);
