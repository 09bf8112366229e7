using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Radiation;

/// <summary>What the metrics of a cut and of a sphere share: their input's checks, and what counts as a lobe.</summary>
internal static class Lobes
{
    /// <summary>
    /// A maximum is a lobe of its own when it stands 1 dB above the dip before it. Less is ripple or noise.
    /// </summary>
    public const double LeastRise = 1.259;

    /// <summary>Angles that differ by less than this many degrees are one.</summary>
    public const double SameAngle = 1e-3;

    public static void RequireSamples(int count, IEnumerable<double> angles, IReadOnlyList<double> powers)
    {
        if (count == 0 || count != powers.Count)
        {
            throw new InputException(
                Invariant($"The pattern has {count} angles and {powers.Count} powers; ")
                    + "it needs as many of each, and at least one."
            );
        }

        if (!angles.All(double.IsFinite))
        {
            throw new InputException("An angle of the pattern is not a finite number.");
        }

        foreach (var power in powers)
        {
            if (!double.IsFinite(power) || power < 0)
            {
                throw new InputException(
                    Invariant($"A power of the pattern is {power}; powers must be linear, finite and not negative.")
                );
            }
        }
    }

    /// <summary>
    /// The strongest sample that a dip below half power parts from the peak. Null when there is none.
    /// </summary>
    /// <param name="neighbours">The samples next to one.</param>
    public static int? HighestSidelobe(double[] powers, int peak, Func<int, IEnumerable<int>> neighbours)
    {
        // Samples are reached by the path from the peak whose lowest point, the dip, is highest.
        var isReached = new bool[powers.Length];
        var frontier = new PriorityQueue<int, double>();
        frontier.Enqueue(peak, -powers[peak]);
        isReached[peak] = true;
        int? highest = null;
        while (frontier.TryDequeue(out var sample, out var priority))
        {
            var dip = -priority;
            var isApart = dip < powers[peak] / 2 && powers[sample] > LeastRise * dip;
            if (isApart && (highest is null || powers[sample] > powers[highest.Value]))
            {
                highest = sample;
            }

            foreach (var next in neighbours(sample).Where(next => !isReached[next]))
            {
                isReached[next] = true;
                frontier.Enqueue(next, -Math.Min(dip, powers[next]));
            }
        }

        return highest;
    }

    /// <summary>Groups items whose angles are the same but for rounding, in rising order.</summary>
    public static List<List<T>> GroupByAngle<T>(IEnumerable<T> items, Func<T, double> angle)
    {
        var groups = new List<List<T>>();
        foreach (var item in items.OrderBy(angle))
        {
            if (groups.Count == 0 || angle(item) - angle(groups[^1][0]) > SameAngle)
            {
                groups.Add([]);
            }

            groups[^1].Add(item);
        }

        return groups;
    }
}
