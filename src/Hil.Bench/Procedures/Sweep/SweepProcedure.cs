using Hil.Bench.Procedures.Reports;
using Hil.Bench.Store;
using Hil.Drivers.Receivers;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures.Sweep;

/// <summary>
/// <c>hil sweep</c>: each level's response against frequency, and the band in which on and off differ most.
/// </summary>
internal sealed class SweepProcedure : SurfaceProcedure
{
    private const double DefaultSpanShare = 0.3;
    private const int DefaultPoints = 201;
    private const int DefaultSteppedPoints = 41;
    private const int FewestPoints = 3;

    // A gate's sweep reaches half its span beyond each end. The rest allows for rounding to its steps.
    private const double GateMarginShare = 0.51;

    public override string Name => "sweep";

    public override string Description =>
        "Sweep each level over frequency, and find the band in which on and off differ most.";

    public override IReadOnlyList<ProcedureOption> Options { get; } =
    [
        new(
            "frequency",
            "10GHz:14GHz:20MHz",
            "FROM:TO:STEP, or values with commas. Default: 15% either side of the surface's, within the limits."
        ),
        CommonOptions.Theta,
        CommonOptions.Phi,
    ];

    public override void Check(ProcedureRequest request) => request.Require(Batch(request));

    public override async Task RunAsync(ProcedureContext context, CancellationToken cancellationToken)
    {
        var request = context.Request;
        var batch = Batch(request);
        context.ExpectedReadings = (long)batch.Patterns.Count * batch.Frequencies.Count;
        await context
            .Recorder.MeasureSettlingAsync(
                batch.Direction ?? request.Bench.RestingDirection(request.Station.Spec),
                cancellationToken
            )
            .ConfigureAwait(false);
        await context.MeasureAsync(batch, cancellationToken).CountAsync(cancellationToken).ConfigureAwait(false);
        await context.Recorder.CheckDriftAsync(cancellationToken).ConfigureAwait(false);
    }

    public override ProcedureReport Report(StoredRun run) => SweepReport.Create(run) ?? base.Report(run);

    private static PatternBatch Batch(ProcedureRequest request)
    {
        var asked = request.Options.Frequencies("frequency");
        Frequency[] frequencies = asked.Count > 0 ? [.. asked.Distinct().Order()] : DefaultFrequencies(request);
        if (frequencies.Length is < FewestPoints or > FrequencyGrid.MaxPoints)
        {
            throw request.Options.Refuse(
                "frequency",
                Invariant($"from {FewestPoints} to {FrequencyGrid.MaxPoints} frequencies, such as 10GHz:14GHz:20MHz")
            );
        }

        return new PatternBatch(new SweepDesign(request.Surface.ElementCount, request.HighestLevel).Patterns)
        {
            Direction = CommonOptions.OneDirection(request.Options),
            Frequencies = frequencies,
        };
    }

    private static Frequency[] DefaultFrequencies(ProcedureRequest request)
    {
        var carrier = request.Surface.Frequency.Hertz;
        var band = request.Bench.Limits.Band;
        var gateMargin = (request.Gate?.SpanHertz ?? 0) * GateMarginShare;
        var lowestAllowed = (band?.Min.Hertz + gateMargin) ?? 0;
        var highestAllowed = (band?.Max.Hertz - gateMargin) ?? double.MaxValue;
        var start = Math.Ceiling(Math.Max(carrier * (1 - (DefaultSpanShare / 2)), lowestAllowed));
        var stop = Math.Min(carrier * (1 + (DefaultSpanShare / 2)), highestAllowed);
        var points = request.Station.Receiver is ISweepingReceiver ? DefaultPoints : DefaultSteppedPoints;
        var step = Math.Floor(Math.Max(0, stop - start) / (points - 1));
        return [.. Enumerable.Range(0, points).Select(point => Frequency.FromHertz(start + (point * step))).Distinct()];
    }
}
