using Hil.Bench.Calibrating;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Calibration.Plans;
using Hil.Core.Surfaces;

namespace Hil.Bench.Measuring;

/// <summary>
/// Tells in one short list whether the controller waits long enough. Measuring the time itself takes seconds.
/// </summary>
internal static class SettlingTest
{
    // The step at which its chunk is stored, before the windows of a measured settling time.
    private const int Step = -1;

    // The list is a few cycles of all off and then a beam, whose last readings count as settled. The counts were chosen
    // by judgement.
    private const int OffReadings = 2;
    private const int OnReadings = 6;
    private const int SettledReadings = 4;
    private const int Cycles = 2;

    // A surface that is still rising in the last readings would pass that off as noise. So noise may account for no
    // more than this share of the settled reading. Chosen by judgement.
    private const double MostNoiseShare = 0.03;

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

        var key = new ChunkKey(Phase.Settling, station.Spec.Ap, Step);
        var chunk = await meter
            .MeasureUngatedAsync([(key, steps)], cancellationToken)
            .SingleAsync(cancellationToken)
            .ConfigureAwait(false);
        context.Journal.Add(chunk);

        var cycles = chunk.Readings.Chunk(cycle.Length).ToArray();
        var settled = ReadingStatistics.Of(cycles.SelectMany(readings => readings[^SettledReadings..]));
        var firstOn = ReadingStatistics.Of(cycles.Select(readings => readings[OffReadings]));
        var shortfall = (firstOn.Mean - settled.Mean).Magnitude;
        var standardError = Math.Sqrt(settled.SampleVariance / Cycles);
        var noiseAllowance = Math.Min(
            PauseDrift.SignificantDeviations * standardError,
            MostNoiseShare * settled.Mean.Magnitude
        );
        return shortfall <= Math.Max(Settling.Tolerance * settled.Mean.Magnitude, noiseAllowance);
    }
}
