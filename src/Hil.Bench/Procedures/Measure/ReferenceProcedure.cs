using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Measure;

/// <summary>
/// <c>hil reference</c>: a horn of known gain in the surface's place, so that later levels can be given in dBi.
/// </summary>
internal sealed class ReferenceProcedure : SurfaceProcedure
{
    public const string ProcedureName = "reference";

    private const int Repeats = 8;

    // Noise this far below the signal moves a single reading by about 0.1 dB.
    private const double LeastSignalOverNoiseDb = 35;

    public override string Name => ProcedureName;

    public override string Description => "Measure a horn of known gain in the surface's place, facing the source.";

    public override IReadOnlyList<ProcedureOption> Options { get; } =
    [
        new("gain", "15.2", "The horn's gain in dBi: one value, or one for each frequency with commas between them."),
        new("frequency", "11GHz:13GHz:100MHz", "Values with commas, or FROM:TO:STEP. Default: the surface's."),
    ];

    public override void Check(ProcedureRequest request) => request.Require(ReadOptions(request).Batch);

    public override async Task RunAsync(ProcedureContext context, CancellationToken cancellationToken)
    {
        var (batch, gains) = ReadOptions(context.Request);
        var count = batch.Frequencies.Count;
        context.ExpectedReadings = Repeats * count;
        var readings = await context.ReadAsync(batch, cancellationToken).ConfigureAwait(false);
        var levels = new List<HornLevel>();
        foreach (var (index, frequency) in batch.Frequencies.Index())
        {
            var (mean, variance) = Enumerable
                .Range(0, Repeats)
                .Select(repeat => readings[(repeat * count) + index].Magnitude)
                .MeanVariance();
            var gainDbi = gains.Count == 1 ? gains[0] : gains[index];
            var levelDb = Decibels.OfAmplitude(mean);
            levels.Add(new HornLevel(frequency.Hertz, gainDbi, levelDb));
            if (levelDb - Decibels.OfPower(variance) < LeastSignalOverNoiseDb)
            {
                context.Warn(
                    "The horn's readings scatter, so gains from them are uncertain; "
                        + "see that it is connected and faces the source."
                );
            }
        }

        context.SaveResult(
            new HornReference(
                context.Run.Id,
                HornReference.ConditionsOf(context.Request),
                [.. levels.OrderBy(level => level.FrequencyHz)]
            )
        );
    }

    public override ProcedureReport Report(StoredRun run)
    {
        if (run.Result<HornReference>() is not { Levels: var levels } reference)
        {
            return base.Report(run);
        }

        var unit = LevelScale.Of(run).Unit;
        var middle = levels[levels.Count / 2];
        var curve = new Curve(
            null,
            [.. levels.Select(level => level.FrequencyHz / 1e9)],
            [.. levels.Select(level => level.LevelDb)]
        );
        return new ProcedureReport
        {
            Sentences =
            [
                Invariant($"At {middle.FrequencyHz / 1e9:0.###} GHz the horn of ")
                    + Invariant($"{middle.GainDbi:0.##} dBi reads {middle.LevelDb:F2} {unit}."),
                "Put the surface back, change nothing else, and give hil measure --reference latest.",
            ],
            Figures =
                levels.Count > 1
                    ? [new LinePlot("The reference horn.", "frequency (GHz)", $"level ({unit})", [curve])]
                    : [],
            Values = reference,
        };
    }

    private static (PatternBatch Batch, IReadOnlyList<double> Gains) ReadOptions(ProcedureRequest request)
    {
        var frequencies = request.Options.Frequencies("frequency").DefaultIfEmpty(request.Surface.Frequency).ToArray();
        var gains = request.Options.Read("gain", Dimension.Gain, -30, 60);
        if (gains.Count != 1 && gains.Count != frequencies.Length)
        {
            throw request.Options.Refuse("gain", "the horn's gain in dBi: one value, or one for each frequency");
        }

        Pattern[] allOff = [.. Enumerable.Repeat(Pattern.Uniform(request.Surface.ElementCount, 0), Repeats)];
        return (new PatternBatch(allOff) { Frequencies = frequencies }, gains);
    }
}
