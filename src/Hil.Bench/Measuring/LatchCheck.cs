using System.Numerics;
using Hil.Bench.Stations;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using Hil.Drivers;

namespace Hil.Bench.Measuring;

/// <summary>
/// For a controller that cannot read back: after each block, earlier patterns serve as references and are measured
/// again, in reverse order. That shows a board which has stopped latching, latches shifted patterns, or is one frame
/// behind. It does not show a single lost frame. One check serves the blocks of one direction and frequency.
/// </summary>
internal sealed class LatchCheck(Station station)
{
    // The counts and thresholds here were chosen by judgement.
    private const int References = 6;

    /// <summary>Smaller blocks are not checked, since it would take more than a quarter as long again.</summary>
    private const int SmallestBlock = 4 * References;

    /// <summary>How often each reference is read once there is a doubt, so that the noise is known.</summary>
    private const int Repeats = 4;

    /// <summary>
    /// The readings of two patterns differ by twice their variance on average. A change counts from this share of the
    /// variance on.
    /// </summary>
    private const double LeastShareOfVariance = 0.1;

    /// <summary>A change of up to this share of the reading, 1.6 dB or 11 degrees, may be drift.</summary>
    private const double LargestDrift = 0.2;

    /// <summary>A change must also be this many times the noise power: over 3.5 standard deviations.</summary>
    private const double LeastTimesNoise = 16;

    private Baseline? _previous;

    private Coherence Coherence => station.Receiver.Capabilities.Coherence;

    /// <exception cref="DeviceException">Half of the references or more do not repeat.</exception>
    public async Task RequireRepeatedAsync(
        IReadOnlyList<Pattern> patterns,
        Complex[] readings,
        CancellationToken cancellationToken
    )
    {
        if (station.Controller.Capabilities.CanReadBack || patterns.Count < SmallestBlock)
        {
            return;
        }

        // The block's own first patterns would miss a fault that began just before them.
        var own = BaselineOf(patterns, readings);
        var baseline = _previous ?? own;
        _previous = own;

        // A source, switch or table that dropped out meanwhile is no fault of the board.
        do
        {
            // Most blocks pass with one reading of each.
            if (await IsRepeatedAsync(baseline, repeats: 1, cancellationToken).ConfigureAwait(false))
            {
                return;
            }

            if (await IsRepeatedAsync(baseline, Repeats, cancellationToken).ConfigureAwait(false))
            {
                return;
            }
        } while (!await station.Setup.HeldAsync(cancellationToken).ConfigureAwait(false));

        throw new DeviceException(
            station.Controller.Name,
            "its reference patterns no longer give the readings that they gave a moment ago, "
                + "so the last block is not kept.",
            cure: "Reset the board and resume. "
                + "If it happens again, check the profile, lengthen its settling, and keep the room still."
        );
    }

    private Baseline BaselineOf(IReadOnlyList<Pattern> patterns, Complex[] readings)
    {
        var values = Array.ConvertAll(readings, reading => ReadingStatistics.Comparable(reading, Coherence));
        var references = patterns.Zip(values).DistinctBy(pair => pair.First).Take(References).Reverse();
        return new Baseline([.. references], ReadingStatistics.Of(values).PopulationVariance);
    }

    /// <summary>Measures the references again, and says whether more than half of them read as before.</summary>
    private async Task<bool> IsRepeatedAsync(Baseline baseline, int repeats, CancellationToken cancellationToken)
    {
        var again = new List<ReadingStatistics>();
        foreach (var (pattern, _) in baseline.References)
        {
            var readings = await station
                .MeasureWithPatternAsync(pattern, () => ReadAsync(repeats, cancellationToken), cancellationToken)
                .ConfigureAwait(false);
            again.Add(ReadingStatistics.Of(readings, Coherence));
        }

        var noisePower = repeats == 1 ? 0 : again.Average(reference => reference.SquaredDeviations) / (repeats - 1);
        var threshold = Math.Max(LeastShareOfVariance * baseline.Variance, LeastTimesNoise * noisePower);
        bool HasChanged(Complex before, Complex after) =>
            (after - before).Power() > Math.Max(threshold, (LargestDrift * before).Power());
        var changed = baseline.References.Zip(again).Count(pair => HasChanged(pair.First.Reading, pair.Second.Mean));
        return 2 * changed < again.Count;
    }

    private async Task<Complex[]> ReadAsync(int count, CancellationToken cancellationToken)
    {
        var readings = new Complex[count];
        for (var i = 0; i < count; i++)
        {
            readings[i] = await station.Receiver.ReadAsync(cancellationToken).ConfigureAwait(false);
        }

        return readings;
    }

    /// <param name="Variance">Of all readings in the references' block.</param>
    private sealed record Baseline((Pattern Pattern, Complex Reading)[] References, double Variance);
}
