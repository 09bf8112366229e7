using Hil.Bench.Procedures;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Plugin;

/// <summary>A procedure of one's own: how much each element, switched on alone, changes the reading.</summary>
public sealed class ElementScan : SurfaceProcedure
{
    public override string Name => "element-scan";

    public override string Description => "Switch each element on alone, and find the weakest.";

    public override IReadOnlyList<ProcedureOption> Options =>
        [new("level", "1", "The level to switch to. Default: the highest.")];

    public override void Check(ProcedureRequest request) => request.Require(Batch(request));

    public override async Task RunAsync(ProcedureContext context, CancellationToken cancellationToken)
    {
        var batch = Batch(context.Request);
        context.ExpectedReadings = batch.Patterns.Count;
        var readings = await context.ReadAsync(batch, cancellationToken);
        context.SaveResult(readings[1..].Select(reading => (reading - readings[0]).Magnitude).ToArray());
    }

    public override ProcedureReport Report(StoredRun run)
    {
        if (run.Result<double[]>() is not { } changes)
        {
            return base.Report(run);
        }

        var weakest = changes.IndexOf(changes.Min());
        var curve = new Curve(null, [.. changes.Select((_, n) => (double)n)], changes) { Style = CurveStyle.Points };
        return new ProcedureReport
        {
            Sentences = [Invariant($"Element {weakest} is the weakest.")],
            Figures = [new LinePlot("Each element alone.", "element", "change of the reading", [curve])],
            Values = new { Weakest = weakest },
        };
    }

    /// <summary>All off, and then each element alone.</summary>
    private static PatternBatch Batch(ProcedureRequest request)
    {
        var level = request.Options.WholeNumber("level", 1, request.HighestLevel) ?? request.HighestLevel;
        var count = request.Surface.ElementCount;
        Pattern Alone(int element)
        {
            var levels = new ushort[count];
            levels[element] = (ushort)level;
            return new Pattern(levels);
        }

        return new PatternBatch([Pattern.Uniform(count, 0), .. Enumerable.Range(0, count).Select(Alone)]);
    }
}
