using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Reports;
using Hil.Bench.Running;
using Hil.Bench.Store;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Procedures;

/// <summary>
/// A procedure that measures patterns on one surface. A resume runs it again from its beginning, and answers from the
/// store for as long as that has the readings. So given the same readings it must ask for the same patterns: take
/// random numbers from a fixed seed, and do not look at a clock.
/// </summary>
public abstract class SurfaceProcedure : Procedure
{
    /// <summary>
    /// Refuses bad options before anything moves, with an <see cref="InputException"/>. Pass what will be measured to
    /// <see cref="ProcedureRequest.Require"/>; it is checked again when it is measured.
    /// </summary>
    public virtual void Check(ProcedureRequest request) { }

    /// <summary>Measures. However it ends, the bench is made safe.</summary>
    public abstract Task RunAsync(ProcedureContext context, CancellationToken cancellationToken);

    /// <summary>
    /// The CSV file that <c>--out</c> asks for. Default: every reading, as <c>hil fit</c> reads them.
    /// </summary>
    public virtual void WriteOutput(StoredRun run, TextWriter writer) => MeasuredRows.Write(run, writer);

    /// <summary>Default: the level of each reading, in the order measured.</summary>
    public override ProcedureReport Report(StoredRun run) => ListReport.Create(run);

    internal sealed override void Validate(RunSettings settings, BenchFile bench)
    {
        base.Validate(settings, bench);
        if (settings.Aps.Count > 1)
        {
            throw new InputException(
                Invariant($"{Name} measures one surface, and {settings.Aps.Count} APs were asked for.")
            );
        }
    }

    internal sealed override void Check(RunRequest request) =>
        Check(new ProcedureRequest(request.Session, request.Store, request.Settings));

    internal sealed override async Task PerformAsync(RunContext context, CancellationToken cancellationToken)
    {
        var settings = context.Settings with { Patterns = context.Run.Patterns() };
        var request = new ProcedureRequest(context.Session, context.Run.Store, settings);
        Check(request);
        var procedure = new ProcedureContext(context, request);
        await procedure.Recorder.PrepareAsync(request.FrequencyExtremes, cancellationToken).ConfigureAwait(false);
        await RunAsync(procedure, cancellationToken).ConfigureAwait(false);
    }
}
