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

namespace Hil.Bench.Measuring;

/// <summary>
/// Measures a run's strongest reading again, to show whether the bench has changed since. Nothing is corrected.
/// </summary>
internal sealed class RepeatCheck(RunContext context, Station station)
{
    private const int Repeats = 8;

    // A change of 5% of the reading is an error of -26 dB. Chosen by judgement.
    private const double WarningShare = 0.05;

    private (Chunk Chunk, int Index)? _strongest;

    /// <summary>The switch port of the strongest reading; null for the calibration antenna's.</summary>
    public int? Port => _strongest?.Chunk.Port;

    /// <summary>Remembers this chunk's strongest reading, if it is the strongest so far.</summary>
    public void Consider(Chunk chunk)
    {
        var (index, reading) = chunk.Readings.Index().MaxBy(entry => entry.Item.Power());
        if (_strongest is not var (best, bestIndex) || reading.Power() > best.Readings[bestIndex].Power())
        {
            _strongest = (chunk with { Sources = [] }, index);
        }
    }

    /// <exception cref="ProcedureException">The change is too large to be drift.</exception>
    public async Task AfterPauseAsync(BlockMeter meter, int step, CancellationToken cancellationToken)
    {
        if (await CompareAsync(meter, step, cancellationToken).ConfigureAwait(false) is not { } repeat)
        {
            return;
        }

        var text = $"{station.Spec.Name}: across the pause the strongest reading has changed by {repeat.Change}";
        if (repeat.IsSignificant && Math.Abs(repeat.Change.GainDb) > GainChange.MostDriftDb)
        {
            throw GainChange.TooLargeForDrift(text);
        }

        var ending = repeat.IsSignificant ? ". The readings are not corrected for that." : ".";
        context.Note(text + ending, warning: repeat.IsSignificant);
    }

    /// <summary>Gives the noise power of one reading; null when there has been none.</summary>
    public async Task<double?> AtEndAsync(BlockMeter meter, int step, CancellationToken cancellationToken)
    {
        var repeat = await CompareAsync(meter, step, cancellationToken).ConfigureAwait(false);
        if (repeat is { IsSignificant: true })
        {
            context.Note(
                $"{station.Spec.Name}: measured again at the end, "
                    + $"the strongest reading has changed by {repeat.Change}. "
                    + "The bench drifts, or the table does not repeat; the readings are not corrected for that.",
                warning: true
            );
        }

        return repeat?.NoisePower;
    }

    private async Task<RepeatResult?> CompareAsync(BlockMeter meter, int step, CancellationToken cancellationToken)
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

        return Compare(first.Readings[index], again.Readings, first.Coherence);
    }

    private static RepeatResult Compare(Complex original, IReadOnlyList<Complex> repeats, Coherence coherence)
    {
        var hasPhase = coherence == Coherence.Throughout;
        var before = ReadingStatistics.Comparable(original, coherence);
        var after = ReadingStatistics.Of(repeats, coherence);
        var change = new GainChange(
            Decibels.OfAmplitude(after.Mean) - Decibels.OfAmplitude(before),
            hasPhase ? after.Mean.TimesConjugate(before).Phase : null
        );
        var noiseLimit = PauseDrift.SignificantDeviations * Math.Sqrt(after.SampleVariance);
        var isSignificant = (after.Mean - before).Magnitude > Math.Max(WarningShare * before.Magnitude, noiseLimit);

        // A magnitude shows only the half of the noise that is in phase with it.
        var noisePower = hasPhase ? after.SampleVariance : 2 * after.SampleVariance;
        return new RepeatResult(change, isSignificant, noisePower);
    }

    private sealed record RepeatResult(GainChange Change, bool IsSignificant, double NoisePower);
}
