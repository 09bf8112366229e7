using System.Numerics;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Kernels;

namespace Hil.Bench.Calibrating;

/// <summary>How the reference changed across a pause.</summary>
/// <param name="Ratio">After over before. It is real unless the receiver's phase holds throughout.</param>
/// <param name="IsClear">
/// The change is well beyond the scatter of the readings, so that dividing it out adds less error than it removes.
/// </param>
internal readonly record struct PauseDrift(Complex Ratio, bool IsClear)
{
    /// <summary>
    /// A larger change across a pause means that something was moved or unplugged, not that it drifted.
    /// </summary>
    public const double MostDriftDb = 3;

    /// <summary>How many standard deviations of the readings a change must exceed to count as one.</summary>
    public const double ClearDeviations = 4;

    /// <param name="last">The last block before the pause.</param>
    /// <param name="again">Its reference pattern, measured several times after the pause.</param>
    public static PauseDrift Between(Chunk last, Chunk again)
    {
        Complex Comparable(Complex z) => again.Coherence == Coherence.Throughout ? z : z.Magnitude;
        Complex[] before =
        [
            .. last.Readings.Where((_, i) => last.Patterns[i].Equals(again.Patterns[0])).Select(Comparable),
        ];
        Complex[] after = [.. again.Readings.Select(Comparable)];
        var was = before.Aggregate(Complex.Add) / before.Length;
        var now = after.Aggregate(Complex.Add) / after.Length;
        var variance =
            (before.Sum(z => (z - was).Power()) + after.Sum(z => (z - now).Power()))
            / (before.Length + after.Length - 2);
        return new PauseDrift(
            now / was,
            (now - was).Magnitude > ClearDeviations * Math.Sqrt((variance / before.Length) + (variance / after.Length))
        );
    }
}
