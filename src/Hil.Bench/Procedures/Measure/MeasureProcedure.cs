using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary><c>hil measure</c>: the user's patterns, over any angles and frequencies.</summary>
internal sealed class MeasureProcedure : SurfaceProcedure
{
    private const long MostReadings = 1_000_000_000;
    private const double DirectionCosineTolerance = 1e-6;

    public override string Name => "measure";

    public override string Description => "Measure a list of patterns, over any angles and frequencies.";

    public override bool TakesPatterns => true;

    public override IReadOnlyList<ProcedureOption> Options { get; } =
    [
        new(
            "theta",
            "-60:60:2",
            "Angles in degrees: values with commas, or FROM:TO:STEP. Default: each row's own, or broadside."
        ),
        new("phi", "0", "As theta. Every theta is measured at each phi. Default: 0."),
        new("frequency", "11GHz:13GHz:100MHz", "As theta, with units. Default: each row's own, or the surface's."),
        new("reference", "latest", "A run of the reference procedure, or latest. It turns levels into dBi."),
    ];

    public override void Check(ProcedureRequest request) => CheckAndCount(request);

    public override async Task RunAsync(ProcedureContext context, CancellationToken cancellationToken)
    {
        var request = context.Request;
        var totals = CheckAndCount(request);
        context.ExpectedReadings = totals.Readings;
        var result = context.Run.Result<MeasureResult>() ?? new MeasureResult(totals.Reference, null);
        context.SaveResult(result);

        var resting = request.Bench.RestingDirection(request.Station.Spec);
        var first = Batches(request).First().Direction ?? resting;
        var isAwayFromRest = double.Hypot(first.U - resting.U, first.V - resting.V) > DirectionCosineTolerance;
        if (request.Station.Turntable is null && isAwayFromRest)
        {
            context.Warn(
                Invariant($"{request.Station.Spec.Name} has no turntable. The readings are labelled ")
                    + Invariant($"theta = {first.Theta.Degrees:0.###} and phi = {first.Phi.Degrees:0.###} deg, ")
                    + "which is true only if you have put the source there."
            );
        }

        if (totals.HasSeveralPatterns)
        {
            await context.Recorder.MeasureSettlingAsync(first, cancellationToken).ConfigureAwait(false);
        }

        foreach (var batch in Batches(request))
        {
            // The recorder stores each chunk, so counting only drives the measurement.
            await context
                .Recorder.MeasureAsync(batch, cancellationToken)
                .CountAsync(cancellationToken)
                .ConfigureAwait(false);
        }

        var noisePower = await context.Recorder.CheckDriftAsync(cancellationToken).ConfigureAwait(false);
        context.SaveResult(result with { NoisePower = noisePower });
    }

    public override ProcedureReport Report(StoredRun run) => MeasureReport.Create(run);

    /// <summary>The options take the place of what the rows say.</summary>
    private static IEnumerable<PatternBatch> Batches(ProcedureRequest request, Direction? direction)
    {
        var frequencies = request.Options.Frequencies("frequency");
        return PatternBatch.Merge(
            request.Patterns.Select(batch =>
                batch with
                {
                    Direction = direction ?? batch.Direction,
                    Frequencies = frequencies.Count > 0 ? frequencies : batch.Frequencies,
                }
            )
        );
    }

    private static IEnumerable<PatternBatch> Batches(ProcedureRequest request) =>
        Directions(request).SelectMany(direction => Batches(request, direction));

    private static Direction?[] Directions(ProcedureRequest request) =>
        [.. CommonOptions.Directions(request.Options).Cast<Direction?>().DefaultIfEmpty()];

    /// <summary>Checks everything in one pass over the patterns, however many directions there are.</summary>
    private static (long Readings, bool HasSeveralPatterns, HornReference? Reference) CheckAndCount(
        ProcedureRequest request
    )
    {
        var directions = Directions(request);
        var readings = 0L;
        var patterns = 0L;
        PatternBatch? last = null;
        foreach (var batch in Batches(request, directions[0]))
        {
            request.Require(batch);
            readings += (long)batch.Patterns.Count * Math.Max(1, batch.Frequencies.Count) * directions.Length;
            patterns += batch.Patterns.Count;
            last = batch;
        }

        if (last is null || readings > MostReadings)
        {
            throw new InputException(
                Invariant($"The measurement would have {readings} readings; it must have from 1 to {MostReadings}.")
            );
        }

        foreach (var direction in directions.Skip(1))
        {
            request.Require(new PatternBatch([]) { Direction = direction, Frequencies = request.FrequencyExtremes });
        }

        var reference = request.Options.Text("reference") is { } id ? HornReference.Find(request, id) : null;
        return (readings, patterns > 1, reference);
    }
}
