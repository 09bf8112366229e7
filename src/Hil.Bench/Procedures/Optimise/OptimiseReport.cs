using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Optimising;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Optimise;

/// <summary>
/// The report of <c>hil optimise</c>: the level that was reached, the course of the search, and the pattern.
/// </summary>
internal static class OptimiseReport
{
    public static ProcedureReport Create(StoredRun run, OptimiseResult result)
    {
        var scale = LevelScale.Of(run);
        var isContrast = result.Goal == OptimiserGoal.Contrast;
        var quantity = isContrast ? "contrast" : "level";
        var unit = isContrast ? "dB" : scale.Unit;
        var change = result.LevelDb - result.TypicalLevelDb;
        var side = change >= 0 ? "above" : "below";
        var surface = BenchFile.Of(run).StationOf(MeasuredRows.ApOf(run) ?? 0).Surface;
        return new ProcedureReport
        {
            Sentences =
            [
                Invariant($"After {result.Readings} patterns the {quantity} is {result.LevelDb:F2} {unit}, ")
                    + "confirmed by fresh readings. "
                    + Invariant($"That is {Math.Abs(change):F1} dB {side} a random pattern's."),
                $"--out saves the pattern, and so does: hil runs export {run.Id} --format output",
            ],
            Tables = isContrast ? [PortTable(result, scale)] : [],
            Figures =
            [
                HistoryPlot(result, isContrast ? "contrast (dB)" : scale.Title),
                new PatternPicture("The pattern. Dark is a high level.", surface, new Pattern(result.Levels)),
            ],
            Values = result with { Unit = unit },
        };
    }

    private static ReportTable PortTable(OptimiseResult result, LevelScale scale)
    {
        static string[] Row(int? port, double levelDb) =>
            [port is null ? "calibration antenna" : Invariant($"{port}"), Invariant($"{levelDb:F2}")];
        return new ReportTable(["port", $"level ({scale.Unit})"], [.. result.Ports.Zip(result.PortLevelsDb, Row)]);
    }

    private static LinePlot HistoryPlot(OptimiseResult result, string yTitle)
    {
        var history = new Curve(
            "best so far",
            [.. result.History.Select(step => (double)step.Readings)],
            [.. result.History.Select(step => step.LevelDb)]
        );
        var markers = history with { Name = null, Style = CurveStyle.Points, Colour = 0 };
        var typical = new Curve("random patterns", [0, result.Readings], [result.TypicalLevelDb, result.TypicalLevelDb])
        {
            Style = CurveStyle.Dashed,
            Colour = 1,
        };
        return new LinePlot(
            "The search, batch by batch. Only the last point is confirmed.",
            "patterns measured",
            yTitle,
            [history, markers, typical]
        );
    }
}
