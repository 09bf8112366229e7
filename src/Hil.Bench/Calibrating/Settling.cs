using System.Numerics;
using Hil.Bench.Measuring;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Checks;
using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>
/// Measures how long a surface takes to follow a pattern. The controller's own wait is lengthened if need be, and never
/// shortened.
/// </summary>
internal static class Settling
{
    /// <summary>The key under which a calibration records its settling time.</summary>
    public const string ConditionKey = "settling";

    /// <summary>What is left of a step when the reading starts: -50 dB.</summary>
    public const double Tolerance = 0.003;

    private const int PointsPerWindow = 24;

    // A calibration file cannot make the controller wait longer than this.
    private const double LongestRestoredSeconds = 10;

    // The lengths for which a step is watched: 0.2 ms to 2 s, in decades.
    private static readonly TimeSpan[] Windows =
    [
        .. Enumerable.Range(0, 5).Select(step => TimeSpan.FromMicroseconds(200 * Math.Pow(10, step))),
    ];

    /// <summary>
    /// Steps from all off to the block's reference pattern, watching for longer and longer until the reading comes to
    /// rest.
    /// </summary>
    public static async Task<TimeSpan> MeasureAsync(
        RunContext context,
        BlockMeter meter,
        Station station,
        PlanBlock block,
        CancellationToken cancellationToken
    )
    {
        var off = Pattern.Uniform(station.Spec.Surface.ElementCount, 0);
        var on = block.Patterns[0];
        var declared = station.Controller.Capabilities.Settling;
        await meter.AimAsync(block, cancellationToken).ConfigureAwait(false);

        // Another capture's phase would mean nothing, and all off is next to nothing beside a beam.
        var before =
            meter.Coherence == Coherence.WithinCapture
                ? Complex.Zero
                : await station.ReadAsync(off, cancellationToken).ConfigureAwait(false);
        async Task<TimeSpan?> WatchAsync(int step)
        {
            var samples = await meter
                .Sweep.RecordStepAsync(off, station.ToPins(on), Windows[step], PointsPerWindow, cancellationToken)
                .ConfigureAwait(false);
            var key = new ChunkKey(Phase.Settling, station.Spec.Ap, step);
            var watched = block with { Patterns = [.. samples.Select(_ => on)] };
            context.Journal.Add(meter.ToChunk(key, watched, samples.Select(sample => sample.Reading)));
            var estimate = SettlingTime.Estimate(
                before,
                [.. samples.Select(sample => (sample.Delay, sample.Reading))],
                Tolerance
            );

            // A step that is over by the first sample, however late that came, is no reason to wait longer.
            return estimate <= samples[0].Delay ? TimeSpan.Zero : estimate;
        }

        // The shortest window could miss a slow tail, so it only sharpens a result that the next one was too coarse
        // for.
        foreach (var step in Enumerable.Range(1, Windows.Length - 1).Where(step => Windows[step] >= 2 * declared))
        {
            if (await WatchAsync(step).ConfigureAwait(false) is not { } settled)
            {
                continue;
            }

            var fitsShorterWindow = settled < Windows[step - 1] / 2;
            if (settled > declared && fitsShorterWindow)
            {
                settled = await WatchAsync(step - 1).ConfigureAwait(false) ?? settled;
            }

            if (settled <= declared)
            {
                return declared;
            }

            context.Note(
                Invariant($"{station.Spec.Name}: the surface settles in {settled.TotalMilliseconds:G3} ms, ")
                    + Invariant($"and its controller waited {declared.TotalMilliseconds:G3} ms; ")
                    + "the longer wait is used."
            );
            return settled;
        }

        context.Note(
            Invariant($"{station.Spec.Name}: no settling time could be read from the step response; ")
                + Invariant($"the controller's {declared.TotalMilliseconds:G3} ms is used."),
            warning: true
        );
        return declared;
    }

    public static string Describe(Station station) =>
        Invariant($"{station.Controller.Capabilities.Settling.TotalMicroseconds:0} us");

    /// <summary>Waits at least as long as when the calibration was measured.</summary>
    public static Task RestoreAsync(
        Station station,
        SurfaceCalibration? calibration,
        CancellationToken cancellationToken
    )
    {
        var recorded = calibration?.Conditions.GetValueOrDefault(ConditionKey) ?? "";
        var presentSeconds = station.Controller.Capabilities.Settling.TotalSeconds;
        if (Dimension.Time.TryParse(recorded, out var seconds) && seconds > presentSeconds)
        {
            var settling = TimeSpan.FromSeconds(Math.Min(seconds, LongestRestoredSeconds));
            return station.Controller.SetSettlingAsync(settling, cancellationToken);
        }

        return Task.CompletedTask;
    }
}
