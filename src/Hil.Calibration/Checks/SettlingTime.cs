using System.Numerics;
using Hil.Core.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Checks;

/// <summary>How long a surface takes to follow a change of pattern.</summary>
public static class SettlingTime
{
    private const int FewestSamples = 8;

    /// <summary>
    /// The time after which the reading stays within <paramref name="tolerance"/> of the step from its final value.
    /// </summary>
    /// <param name="before">The settled reading before the change.</param>
    /// <param name="after">
    /// At least 8 readings in order of their delay from the change. The last quarter should have settled.
    /// </param>
    /// <returns>
    /// Null when the step is lost in noise, or the reading is still moving at the end. The first delay when even that
    /// one had settled.
    /// </returns>
    public static TimeSpan? Estimate(
        Complex before,
        IReadOnlyList<(TimeSpan Delay, Complex Value)> after,
        double tolerance = 0.01
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(after.Count, FewestSamples);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(tolerance);
        var tail = after.TakeLast(Math.Max(4, after.Count / 4)).Select(sample => sample.Value).ToArray();
        var final = tail.Aggregate(Complex.Add) / tail.Length;
        // Second differences see the noise but not what is left of the transient.
        var noise = Math.Sqrt(
            Enumerable.Range(2, tail.Length - 2).Average(i => (tail[i] - (2 * tail[i - 1]) + tail[i - 2]).Power()) / 6
        );
        var step = (final - before).Magnitude;
        var band = Math.Max(tolerance * step, 4 * noise);
        if (step <= 2 * band || (tail[^1] - tail[0]).Magnitude > Math.Max(tolerance * step / 2, 5 * noise))
        {
            return null;
        }

        var errors = after
            .Select(sample => (Seconds: sample.Delay.TotalSeconds, Size: (sample.Value - final).Magnitude))
            .ToArray();
        if (IsOnlyNoise(after, final, noise))
        {
            return after[0].Delay;
        }

        var last = Array.FindLastIndex(errors, errors.Length - tail.Length, error => error.Size > band);
        var settled = errors[last + 1].Seconds;
        if (band > tolerance * step && last >= 0)
        {
            // Noise hides the end of the transient, so the decay that was seen is continued down to the tolerance.
            var seen = errors[..(last + 1)]
                .Where(error => error.Size > band)
                .Prepend((Seconds: 0, Size: step))
                .ToArray();
            var (start, rate) = Fit.Line(
                [.. seen.Select(error => error.Seconds)],
                [.. seen.Select(error => Math.Log(error.Size))]
            );
            settled = rate < 0 ? Math.Max(settled, (Math.Log(tolerance * step) - start) / rate) : settled;
        }

        return TimeSpan.FromSeconds(settled);
    }

    /// <summary>
    /// The tail's few samples often understate the noise, and a stray reading would then pass for the end of a
    /// transient. A true one is there from the start, or else stands far above the noise.
    /// </summary>
    private static bool IsOnlyNoise(
        IReadOnlyList<(TimeSpan Delay, Complex Value)> after,
        Complex final,
        double tailNoise
    )
    {
        // The median magnitude of a second difference of unit real Gaussian noise: 0.6745 sqrt(6).
        const double MedianOfUnitNoise = 1.652;
        var differences = Enumerable
            .Range(2, after.Count - 2)
            .Select(i => (after[i].Value - (2 * after[i - 1].Value) + after[i - 2].Value).Magnitude);
        var scatter = 4 * Math.Max(tailNoise, differences.Median() / MedianOfUnitNoise);
        var errors = after.Select(sample => (sample.Value - final).Magnitude).ToArray();
        return errors[..2].Max() <= scatter && errors.Max() <= 2 * scatter;
    }
}
