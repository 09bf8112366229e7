using System.Numerics;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Checks;
using Hil.Calibration.Plans;
using Hil.Calibration.Results;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers.Receivers;
using static System.FormattableString;

namespace Hil.Bench.Calibrating;

/// <summary>Measures how long a surface takes to follow a pattern. The controller's own wait is lengthened if need be, and never shortened.</summary>
internal static class Settling
{
    public const string Condition = "settling";

    /// <summary>What is left of a step when the reading starts: -50 dB.</summary>
    private const double Tolerance = 0.003;

    private const int Points = 24;
    private static readonly TimeSpan[] Windows = [TimeSpan.FromMilliseconds(2), TimeSpan.FromMilliseconds(20), TimeSpan.FromMilliseconds(200), TimeSpan.FromSeconds(2)];

    /// <summary>Steps from all off to the block's reference pattern, watching for longer and longer until the reading comes to rest.</summary>
    public static async Task<TimeSpan> MeasureAsync(RunContext context, BlockMeter meter, Station station, PlanBlock block, CancellationToken cancellationToken)
    {
        var (off, on, declared) = (Pattern.Uniform(station.Spec.Surface.ElementCount, 0), block.Patterns[0], station.Controller.Capabilities.Settling);
        await meter.AimAsync(block, cancellationToken);
        // Another capture's phase would mean nothing, and all off is next to nothing beside a beam.
        var before = meter.Coherence == Coherence.WithinCapture ? Complex.Zero : await station.ReadAsync(off, cancellationToken);
        foreach (var (step, window) in Windows.Index().Where(entry => entry.Item >= 2 * declared))
        {
            var samples = await meter.Sweep.RecordStepAsync(off, station.ToPins(on), window, Points, cancellationToken);
            context.Journal.Add(meter.ToChunk(new ChunkKey(Phase.Settling, station.Spec.Ap, step), block with { Patterns = [.. samples.Select(_ => on)] }, samples.Select(sample => sample.Reading)));
            if (SettlingTime.Estimate(before, [.. samples.Select(sample => (sample.Delay, sample.Reading))], Tolerance) is { } settled)
            {
                // At the first sample it was already over, however late that was.
                if (settled <= declared || settled <= samples[0].Delay)
                {
                    return declared;
                }

                context.Note(Invariant($"{station.Spec.Name}: the surface settles in {settled.TotalMilliseconds:G3} ms, and its controller waited {declared.TotalMilliseconds:G3} ms; the longer wait is used."));
                return settled;
            }

            if ((samples[^1].Reading - samples[0].Reading).Magnitude < 0.25 * (samples[^1].Reading - before).Magnitude && step > 0)
            {
                break;
            }
        }

        context.Note(Invariant($"{station.Spec.Name}: no settling time could be read from the step response; the controller's {declared.TotalMilliseconds:G3} ms is used."), warning: true);
        return declared;
    }

    public static string Describe(Station station) => Invariant($"{station.Controller.Capabilities.Settling.TotalMicroseconds:0} us");

    /// <summary>Waits at least as long as when the calibration was measured.</summary>
    public static Task RestoreAsync(Station station, SurfaceCalibration? calibration, CancellationToken cancellationToken) =>
        Dimension.Time.TryParse(calibration?.Conditions.GetValueOrDefault(Condition) ?? "", out var seconds) && seconds > station.Controller.Capabilities.Settling.TotalSeconds
            ? station.Controller.SetSettlingAsync(TimeSpan.FromSeconds(Math.Min(seconds, 10)), cancellationToken)
            : Task.CompletedTask;
}
