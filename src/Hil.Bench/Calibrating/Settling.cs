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
    public const string Condition = "settling";

    /// <summary>What is left of a step when the reading starts: -50 dB.</summary>
    public const double Tolerance = 0.003;

    private const int Points = 24;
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
                .Sweep.RecordStepAsync(off, station.ToPins(on), Windows[step], Points, cancellationToken)
                .ConfigureAwait(false);
            context.Journal.Add(
                meter.ToChunk(
                    new ChunkKey(Phase.Settling, station.Spec.Ap, step),
                    block with
                    {
                        Patterns = [.. samples.Select(_ => on)],
                    },
                    samples.Select(sample => sample.Reading)
                )
            );
            var estimate = SettlingTime.Estimate(
                before,
                [.. samples.Select(sample => (sample.Delay, sample.Reading))],
                Tolerance
            );
            // Over by the first sample, however late that was, is no reason to wait longer.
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

            settled =
                settled > declared && settled < Windows[step - 1] / 2
                    ? await WatchAsync(step - 1).ConfigureAwait(false) ?? settled
                    : settled;
            if (settled > declared)
            {
                context.Note(
                    Invariant($"{station.Spec.Name}: the surface settles in {settled.TotalMilliseconds:G3} ms, and ")
                        + Invariant(
                            $"its controller waited {declared.TotalMilliseconds:G3} ms; the longer wait is used."
                        )
                );
            }

            return settled > declared ? settled : declared;
        }

        context.Note(
            Invariant($"{station.Spec.Name}: no settling time could be read from the step ")
                + Invariant($"response; the controller's {declared.TotalMilliseconds:G3} ms is used."),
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
    ) =>
        Dimension.Time.TryParse(calibration?.Conditions.GetValueOrDefault(Condition) ?? "", out var seconds)
        && seconds > station.Controller.Capabilities.Settling.TotalSeconds
            ? station.Controller.SetSettlingAsync(TimeSpan.FromSeconds(Math.Min(seconds, 10)), cancellationToken)
            : Task.CompletedTask;
}
