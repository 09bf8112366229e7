using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Checks;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>Measures a few new patterns on each calibrated surface, and fails if its calibration no longer predicts them.</summary>
internal static class CalibrationCheck
{
    public static async Task RunAsync(RunContext context, CancellationToken cancellationToken)
    {
        var calibrated = context.Run.CalibratedAps();
        var stale = new System.Collections.Concurrent.ConcurrentBag<string>();
        var stations = context.Active.Where(station => calibrated.Contains(station.Spec.Ap) && station.Spec.IsAmong(context.Settings.Aps));
        await context.ForEachAsync(
            stations,
            async (station, token) =>
            {
                if (!await HoldsAsync(context, station, token))
                {
                    stale.Add(station.Spec.Name);
                }
            },
            cancellationToken
        );

        if (!stale.IsEmpty)
        {
            throw new ProcedureException(
                $"The calibration no longer holds for {string.Join(", ", stale.Order(StringComparer.Ordinal))}; calibrate again."
            );
        }

        if (context.FirstFault is { } fault)
        {
            throw new ProcedureException($"Not every surface was checked. {fault.Message}", fault);
        }
    }

    private static async Task<bool> HoldsAsync(RunContext context, Station station, CancellationToken cancellationToken)
    {
        var calibration = context.Run.Calibration(station.Spec.Ap)!;
        station.RequireCalibrationPort();
        using var turn = await station.TakeTurnAsync(cancellationToken);
        await Settling.RestoreAsync(station, calibration, cancellationToken);
        var meter = await BlockMeter.CreateAsync(station, cancellationToken);
        var check = new QuickCheck(calibration.For(station.Spec.Surface, null), largestBlock: meter.Sweep.LargestBlock);
        var chunk = await meter.MeasureAsync(new ChunkKey(Phase.Check, station.Spec.Ap, 0), check.Block, cancellationToken);
        context.Journal.Add(chunk);
        await station.DarkenAsync(cancellationToken);

        var verdict = check.Judge(chunk.Readings, chunk.Coherence);
        context.Note(
            Invariant(
                $"{station.Spec.Name}: the calibration {(verdict.Holds ? "holds" : "does not hold")}: error {verdict.ErrorDb:F1} dB against a limit of {verdict.LimitDb:F1} dB, gain changed by {verdict.GainChangeDb:F2} dB."
            ),
            warning: !verdict.Holds
        );
        return verdict.Holds;
    }
}
