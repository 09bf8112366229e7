using System.Collections.Concurrent;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Checks;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>
/// Measures a few new patterns on each calibrated surface, and fails if its calibration no longer predicts them.
/// </summary>
internal sealed class CalibrationCheck : Procedure
{
    public override string Name => "check";

    public override string Description => "Check with a few patterns that each calibration still holds.";

    internal override RunKind Kind => RunKind.Check;

    internal override void Check(RunRequest request)
    {
        bool IsChosen(int ap) => request.Session.StationOf(ap).Spec.IsAmong(request.Settings.Aps);
        if (!request.Calibrations.Keys.Any(IsChosen))
        {
            throw new InputException(
                "There is no calibration of these devices to check; "
                    + "name a run with --calibration, or a file with the calibration key of the bench file."
            );
        }
    }

    internal override async Task PerformAsync(RunContext context, CancellationToken cancellationToken)
    {
        var calibrated = context.Run.CalibratedAps();
        var verdicts = new ConcurrentDictionary<int, bool>();
        var stations = context.ActiveStations.Where(station =>
            calibrated.Contains(station.Spec.Ap) && station.Spec.IsAmong(context.Settings.Aps)
        );
        async Task CheckAsync(Station station, CancellationToken token) =>
            verdicts[station.Spec.Ap] = await HoldsAsync(context, station, token).ConfigureAwait(false);
        await context.ForEachAsync(stations, CheckAsync, cancellationToken).ConfigureAwait(false);
        context.Journal.SaveResult(new CheckResult(verdicts.ToDictionary()));
        var stale = verdicts
            .Where(verdict => !verdict.Value)
            .Select(verdict => context.Bench.StationOf(verdict.Key).Name)
            .ToArray();
        if (stale.Length > 0)
        {
            var names = string.Join(", ", stale.Order(StringComparer.Ordinal));
            throw new ProcedureException($"The calibration no longer holds for {names}; calibrate again.");
        }

        if (context.FirstFault is { } fault)
        {
            throw new ProcedureException($"Not every surface was checked. {fault.Message}", fault);
        }
    }

    private static async Task<bool> HoldsAsync(RunContext context, Station station, CancellationToken cancellationToken)
    {
        var calibration = context.Run.Calibration(station.Spec.Ap)!;
        station.Ports.RequireCalibrationPort();
        using var sharedDevices = await station.SharedDevices.AcquireAsync(cancellationToken).ConfigureAwait(false);
        await Settling.RestoreAsync(station, calibration, cancellationToken).ConfigureAwait(false);
        var meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);

        // The readings must be taken as the calibration's were.
        var gateOfCalibration = calibration.Conditions.GetValueOrDefault(GateSettings.ConditionKey, GateSettings.None);
        var gate = GateSettings.Of(context.Bench, context.Settings.Gate ?? gateOfCalibration);
        gate?.Require(context.Bench, station, []);
        await meter.UseGateAsync(context, gate, cancellationToken).ConfigureAwait(false);
        var check = new QuickCheck(calibration.For(station.Spec.Surface, null), largestBlock: meter.Sweep.LargestBlock);
        var chunk = await meter
            .MeasureAsync(new ChunkKey(Phase.Check, station.Spec.Ap, 0), check.Block, cancellationToken)
            .ConfigureAwait(false);
        context.Journal.Add(chunk);
        await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);

        var verdict = check.Judge(chunk.Readings, chunk.Coherence);
        context.Note(
            Invariant($"{station.Spec.Name}: the calibration {(verdict.Holds ? "holds" : "does not hold")}: ")
                + Invariant($"error {verdict.ErrorDb:F1} dB against a limit of {verdict.LimitDb:F1} dB, ")
                + Invariant($"gain changed by {verdict.GainChangeDb:F2} dB."),
            warning: !verdict.Holds
        );
        return verdict.Holds;
    }
}
