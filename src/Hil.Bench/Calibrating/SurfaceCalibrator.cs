using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Fitting;
using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>Measures one surface's plan from the first block that the run has not committed, and fits it.</summary>
internal sealed class SurfaceCalibrator(
    RunContext context,
    Station station,
    BlockMeter meter,
    CalibrationPlan firstPlan
)
{
    private const int ReferenceRepeats = 8;

    private readonly StationSpec _spec = station.Spec;
    private readonly bool _mayExtend =
        firstPlan.Settings.Repeats is null && firstPlan.Settings.Code != PatternCode.Single && !context.Bench.QuickFit;
    private CalibrationPlan _plan = firstPlan;

    private int _blocksDone;
    private int _readingsDone;

    public static async Task RunAsync(RunContext context, Station station, CancellationToken cancellationToken)
    {
        SurfaceCalibrator calibrator;
        using (await station.SharedDevices.AcquireAsync(cancellationToken).ConfigureAwait(false))
        {
            calibrator = await PrepareAsync(context, station, cancellationToken).ConfigureAwait(false);
            if (calibrator.SkipStoredBlocks() is { } last)
            {
                await calibrator.CheckDriftAsync(last, cancellationToken).ConfigureAwait(false);
            }

            await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);
        }

        await calibrator.MeasureAndFitAsync(cancellationToken).ConfigureAwait(false);
    }

    private static async Task<SurfaceCalibrator> PrepareAsync(
        RunContext context,
        Station station,
        CancellationToken cancellationToken
    )
    {
        var timing = context.Run.SweepTimingOf(station.Spec.Ap);
        var meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);
        CalibrationPlan Plan(int largestBlock) =>
            CalibrationProcedure.CreatePlan(context.Bench, context.Settings, station, meter.Coherence, largestBlock);

        var settling = timing?.Settling
            ?? await Settling
                .MeasureAsync(context, meter, station, Plan(meter.Sweep.LargestBlock).Blocks[0], cancellationToken)
                .ConfigureAwait(false);
        if (settling != station.Controller.Capabilities.Settling)
        {
            await station.Controller.SetSettlingAsync(settling, cancellationToken).ConfigureAwait(false);
            meter = await BlockMeter.CreateAsync(station, cancellationToken).ConfigureAwait(false);
        }

        if (timing is null)
        {
            timing = new SweepTiming(settling, meter.Sweep.LargestBlock);
            context.Journal.Add(station.Spec.Ap, timing);
        }

        await meter
            .UseGateAsync(context, GateSettings.Of(context.Bench, context.Settings.Gate), cancellationToken)
            .ConfigureAwait(false);
        return new SurfaceCalibrator(context, station, meter, Plan(timing.LargestBlock));
    }

    private async Task MeasureAndFitAsync(CancellationToken cancellationToken)
    {
        SurfaceCalibration? before = null;
        for (var end = BlocksAtNextFit(_blocksDone); ; end = BlocksAtNextFit(end + 1))
        {
            using (await station.SharedDevices.AcquireAsync(cancellationToken).ConfigureAwait(false))
            {
                await station.Ports.SelectCalibrationAntennaAsync(cancellationToken).ConfigureAwait(false);
                await MeasureAsync(end, cancellationToken).ConfigureAwait(false);
                await station.Tone.SwitchOffAsync(cancellationToken).ConfigureAwait(false);
                await station.Controller.MakeSafeAsync(cancellationToken).ConfigureAwait(false);
            }

            var calibration = await FitAsync(isFinal: end >= _plan.Blocks.Count, cancellationToken)
                .ConfigureAwait(false);
            if (calibration is null)
            {
                continue;
            }

            var isAccurate = calibration.PredictionNmseDb <= _plan.Settings.TargetErrorDb;
            if (isAccurate || !PlanExtension.IsLikelyToImprove(calibration, before, _plan.Settings) || !TryExtend())
            {
                Commit(calibration);
                return;
            }

            before = calibration;
            context.Note(
                Invariant($"{_spec.Name}: the error of {calibration.PredictionNmseDb:F1} dB is partly misfit, ")
                    + Invariant($"so measuring goes on to {_plan.ReadingCount} readings for a richer model.")
            );
        }
    }

    /// <summary>
    /// How many blocks the next fit waits for. With an accuracy to reach, the usual rounds are fitted one by one.
    /// </summary>
    private int BlocksAtNextFit(int leastBlocks)
    {
        var fitsEachRound = _plan.Settings.TargetErrorDb is not null && (_plan.Settings.Repeats is null || !_mayExtend);
        var stride = fitsEachRound ? _plan.BlocksPerRound : _plan.Blocks.Count;
        return stride * Math.Max(1, (leastBlocks + stride - 1) / stride);
    }

    private bool TryExtend()
    {
        if (!_mayExtend || PlanExtension.Longer(_plan, _spec.Surface) is not { } longer)
        {
            return false;
        }

        _plan = longer;

        return true;
    }

    /// <summary>Counts the blocks that the run already holds as done, and returns the last of them, if any.</summary>
    private Chunk? SkipStoredBlocks()
    {
        Chunk? last = null;
        foreach (var chunk in context.Run.Chunks(Phase.Calibration, _spec.Ap))
        {
            // The fit takes the patterns that were stored, so those of an earlier release's plan serve as well.
            var isInPlan = _blocksDone < _plan.Blocks.Count || TryExtend();
            if (!isInPlan || !HasSameSizeAndReference(chunk, _plan.Blocks[_blocksDone]))
            {
                throw new ProcedureException(
                    Invariant($"{_spec.Name}: stored block {_blocksDone} is not in the plan that this release makes; ")
                        + "hil runs fit uses the readings so far."
                );
            }

            last = chunk;
            CountAsDone(chunk);
        }

        return last;
    }

    private static bool HasSameSizeAndReference(Chunk chunk, PlanBlock block) =>
        chunk.Patterns.Count == block.Patterns.Count && chunk.Patterns[0].Equals(block.Patterns[0]);

    private void CountAsDone(Chunk chunk)
    {
        _blocksDone++;
        _readingsDone += chunk.Readings.Count;
    }

    private async Task CheckDriftAsync(Chunk last, CancellationToken cancellationToken)
    {
        var block = _plan.Blocks[_blocksDone - 1];
        var again = block with { Patterns = [.. Enumerable.Repeat(block.Patterns[0], ReferenceRepeats)] };
        var chunk = await meter
            .MeasureAsync(new ChunkKey(Phase.Reference, _spec.Ap, _blocksDone), again, cancellationToken)
            .ConfigureAwait(false);
        context.Journal.Add(chunk);

        var ratio = PauseDrift.Between(last, chunk).Ratio;
        var hasPhase = chunk.Coherence == Coherence.Throughout;
        var change = new GainChange(20 * Math.Log10(ratio.Magnitude), hasPhase ? ratio.Phase : null);
        var finding =
            Invariant($"{_spec.Name}: resumed at block {_blocksDone} of {_plan.Blocks.Count}; ")
            + $"the reference has changed by {change}";

        // A change that is not a number is refused too.
        var isDrift = Math.Abs(change.GainDb) <= GainChange.MostDriftDb;
        if (!isDrift)
        {
            throw GainChange.TooLargeForDrift(finding);
        }

        context.Note(finding + ".");
    }

    private async Task MeasureAsync(int end, CancellationToken cancellationToken)
    {
        var blocks = _plan
            .Blocks.Index()
            .Take(end)
            .Skip(_blocksDone)
            .Select(entry => (new ChunkKey(Phase.Calibration, _spec.Ap, entry.Index), entry.Item));
        await foreach (var chunk in meter.MeasureAsync([.. blocks], cancellationToken).ConfigureAwait(false))
        {
            context.Journal.Add(chunk);
            CountAsDone(chunk);
            context.Report(new BlockMeasured(context.Run.Id, _spec.Ap, _readingsDone, _plan.ReadingCount));
        }
    }

    /// <summary>Null when another round is needed.</summary>
    private async Task<SurfaceCalibration?> FitAsync(bool isFinal, CancellationToken cancellationToken)
    {
        try
        {
            var fit = await Computation
                .RunAsync(
                    () =>
                        Calibrator.Fit(
                            StoredMeasurements.Of(context.Run, _spec.Ap, context.Bench) with
                            {
                                Source = _spec.Name,
                            },
                            _spec.Surface,
                            new FitSettings { Quick = context.Bench.QuickFit },
                            cancellationToken
                        ),
                    cancellationToken
                )
                .ConfigureAwait(false);
            return isFinal || fit.PredictionNmseDb <= _plan.Settings.TargetErrorDb ? fit : null;
        }
        catch (InputException tooFew)
        {
            if (isFinal)
            {
                throw new ProcedureException(tooFew.Message, tooFew);
            }

            return null;
        }
    }

    private void Commit(SurfaceCalibration fit)
    {
        var calibration = fit with
        {
            Device = StoredCalibrations.DeviceOf(station),
            Time = context.Journal.Clock.GetUtcNow(),
            Conditions = ConditionsOf(fit),
        };
        foreach (var warning in calibration.Warnings)
        {
            context.Note($"{_spec.Name}: {warning}", warning: true);
        }

        if (_plan.Settings.TargetErrorDb is { } target && calibration.PredictionNmseDb > target)
        {
            context.Note(
                Invariant($"{_spec.Name}: the whole plan reached {calibration.PredictionNmseDb:F1} dB, ")
                    + Invariant($"not the {target} dB asked for; raise repeats or the source's power."),
                warning: true
            );
        }

        context.Journal.AddCalibration(_spec.Ap, CalibrationFile.ToJson(calibration));
        context.Report(new SurfaceCalibrated(context.Run.Id, _spec.Ap, calibration));
    }

    /// <summary>The fit's own conditions, and those of the bench on which it was measured.</summary>
    private Dictionary<string, string> ConditionsOf(SurfaceCalibration fit)
    {
        var conditions = new Dictionary<string, string>(fit.Conditions)
        {
            ["run"] = context.Run.Id,
            ["readings"] = station.IsTwin ? "simulated" : "measured",
            ["receiver"] = station.Receiver.Identity.ToString(),
            ["source_power"] = station.Tone.LevelText,
            [Settling.ConditionKey] = Settling.Describe(station),
            [StoredCalibrations.PinMapConditionKey] = StoredCalibrations.DescribePinMap(_spec.PinMap),
        };
        if (GateSettings.Of(context.Bench, context.Settings.Gate) is { } gate)
        {
            conditions[GateSettings.ConditionKey] = gate.Gate.ToString();
        }

        return conditions;
    }
}
