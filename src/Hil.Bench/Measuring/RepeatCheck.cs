using System.Numerics;
using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Calibration.Plans;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Bench.Measuring;

/// <summary>
/// Measures a run's strongest reading again, to show whether the bench has changed since. Nothing is corrected.
/// </summary>
internal sealed class RepeatCheck(RunContext context, Station station)
{
    private const int Repeats = 8;

    // A change of 5% is an error of -26 dB.
    private const double WarningShare = 0.05;

    private (Chunk Chunk, int Index)? _strongest;

    public int? Port => _strongest?.Chunk.Port;

    public void Consider(Chunk chunk)
    {
        var (index, reading) = chunk.Readings.Index().MaxBy(entry => entry.Item.Power());
        if (_strongest is not var (best, place) || reading.Power() > best.Readings[place].Power())
        {
            _strongest = (chunk with { Sources = [] }, index);
        }
    }

    /// <exception cref="ProcedureException">The change is too large to be drift.</exception>
    public async Task AfterPauseAsync(BlockMeter meter, int step, CancellationToken cancellationToken)
    {
        if (await CompareAsync(meter, step, cancellationToken).ConfigureAwait(false) is not { } change)
        {
            return;
        }

        var text = $"{station.Spec.Name}: across the pause the strongest reading has changed by {change.Text}";
        if (change.IsLarge && Math.Abs(change.GainDb) > PauseDrift.MostDriftDb)
        {
            throw new ProcedureException(
                Invariant($"{text}, and drift explains {PauseDrift.MostDriftDb} dB at most. Put ")
                    + "the bench back as it was and resume again, or start a new run."
            );
        }

        context.Note(
            text + (change.IsLarge ? ". The readings are not corrected for that." : "."),
            warning: change.IsLarge
        );
    }

    /// <summary>Gives the noise power of one reading; null when there has been none.</summary>
    public async Task<double?> AtEndAsync(BlockMeter meter, int step, CancellationToken cancellationToken)
    {
        var change = await CompareAsync(meter, step, cancellationToken).ConfigureAwait(false);
        if (change is { IsLarge: true })
        {
            context.Note(
                $"{station.Spec.Name}: measured again at the end, the strongest reading has changed by {change.Text}. "
                    + "The bench drifts, or the table does not repeat; the readings are not corrected for that.",
                warning: true
            );
        }

        return change?.NoisePower;
    }

    private async Task<Change?> CompareAsync(BlockMeter meter, int step, CancellationToken cancellationToken)
    {
        if (_strongest is not var (first, index))
        {
            return null;
        }

        Pattern[] repeats = [.. Enumerable.Repeat(first.Patterns[index], Math.Min(Repeats, meter.Sweep.LargestBlock))];
        var block = new PlanBlock(first.Direction ?? Direction.Broadside, first.Frequency, repeats, []);
        var again = await meter
            .MeasureAsync(new ChunkKey(Phase.Reference, station.Spec.Ap, step), block, cancellationToken)
            .ConfigureAwait(false);
        context.Journal.Add(again with { Port = first.Port });

        var hasPhase = first.Coherence == Coherence.Throughout;
        Complex Comparable(Complex reading) => hasPhase ? reading : reading.Magnitude;
        var before = Comparable(first.Readings[index]);
        var after = again.Readings.Select(Comparable).Aggregate(Complex.Add) / repeats.Length;
        var variance =
            again.Readings.Sum(reading => (Comparable(reading) - after).Power()) / Math.Max(1, repeats.Length - 1);
        var gainDb = Decibels.OfAmplitude(after) - Decibels.OfAmplitude(before);
        var turned = hasPhase
            ? Invariant($" and {double.RadiansToDegrees(after.TimesConjugate(before).Phase):F1} deg")
            : "";
        var least = Math.Max(WarningShare * before.Magnitude, PauseDrift.ClearDeviations * Math.Sqrt(variance));

        // A magnitude shows only the half of the noise that is in phase with it.
        return new Change(
            gainDb,
            Invariant($"{gainDb:F2} dB{turned}"),
            (after - before).Magnitude > least,
            hasPhase ? variance : 2 * variance
        );
    }

    private sealed record Change(double GainDb, string Text, bool IsLarge, double NoisePower);
}
