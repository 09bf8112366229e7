using System.Numerics;
using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Bench.Measuring;

/// <summary>
/// Tells in one short list whether the controller waits long enough. Measuring the time itself takes seconds.
/// </summary>
internal static class SettlingTest
{
    // The step at which its chunk is stored, before the windows of a measured settling time.
    private const int Step = -1;
    private const int OffReadings = 2;
    private const int OnReadings = 6;
    private const int SettledReadings = 4;
    private const int Cycles = 2;

    private const double MostExcusedShare = 0.03;

    /// <summary>
    /// Steps from all off to the block's pattern, and compares the first reading of that with the last few.
    /// </summary>
    public static async Task<bool> PassesAsync(
        RunContext context,
        BlockMeter meter,
        Station station,
        PlanBlock block,
        CancellationToken cancellationToken
    )
    {
        var off = Pattern.Uniform(station.Spec.Surface.ElementCount, 0);
        Pattern[] cycle = [.. Enumerable.Repeat(off, OffReadings), .. Enumerable.Repeat(block.Patterns[0], OnReadings)];
        var steps = block with { Patterns = [.. Enumerable.Repeat(cycle, Cycles).SelectMany(patterns => patterns)] };
        if (steps.Patterns.Count > meter.Sweep.LargestBlock)
        {
            return false;
        }

        var chunk = await meter
            .MeasureUngatedAsync([(new ChunkKey(Phase.Settling, station.Spec.Ap, Step), steps)], cancellationToken)
            .SingleAsync(cancellationToken)
            .ConfigureAwait(false);
        context.Journal.Add(chunk);

        var cycles = chunk.Readings.Chunk(cycle.Length).ToArray();
        var settled = cycles.SelectMany(readings => readings[^SettledReadings..]).ToArray();
        var final = Mean(settled);
        var variance = settled.Sum(reading => (reading - final).Power()) / (settled.Length - 1);
        var shortfall = (Mean([.. cycles.Select(readings => readings[OffReadings])]) - final).Magnitude;

        // A surface that is still rising in the last readings would pass that off as noise, so noise excuses only a
        // little.
        var noise = Math.Min(
            PauseDrift.ClearDeviations * Math.Sqrt(variance / Cycles),
            MostExcusedShare * final.Magnitude
        );
        return shortfall <= Math.Max(Settling.Tolerance * final.Magnitude, noise);
    }

    private static Complex Mean(Complex[] readings) => readings.Aggregate(Complex.Add) / readings.Length;
}
