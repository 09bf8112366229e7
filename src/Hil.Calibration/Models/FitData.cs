using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models;

/// <summary>The readings of one frequency, scaled to a mean power of 1 and indexed by direction and phase group.</summary>
internal sealed class FitData
{
    public FitData(IReadOnlyList<Reading> readings, bool hasPhase, Surface surface)
    {
        (Surface, HasPhase) = (surface, hasPhase);
        // A few wild readings must not set the scale, on which the priors depend.
        var typical = readings.Select(r => r.Value.Power()).Order().Take((int)Math.Ceiling(0.9 * readings.Count)).Average();
        Scale = Math.Sqrt(typical > 0 ? typical : readings.Average(r => r.Value.Power()));
        Values = [.. readings.Select(r => (hasPhase ? r.Value : r.Value.Magnitude) / Scale)];

        var (directions, groups) = (new Dictionary<(long, long), int>(), new Dictionary<int, int>());
        Samples =
        [
            .. readings.Select(
                (r, i) =>
                    new Sample(
                        r.Pattern,
                        IndexOf(directions, ((long)Math.Round(r.Direction.U * 1e5), (long)Math.Round(r.Direction.V * 1e5))),
                        IndexOf(groups, hasPhase ? r.PhaseGroup : 0),
                        (double)i / readings.Count
                    )
            ),
        ];
        GroupCount = groups.Count;
        Directions = [.. Samples.Index().DistinctBy(s => s.Item.Direction).Select(s => readings[s.Index].Direction)];
        Steering = Array.ConvertAll(Directions, d => surface.Steering(d.U, d.V));
        LogCosines = Array.ConvertAll(Directions, d => Math.Log(Arrival.From(d).Cosine));

        var seen = new bool[surface.WireLevels];
        foreach (var sample in Samples)
        {
            foreach (var level in sample.Pattern.Levels)
            {
                seen[level] = true;
            }
        }

        Levels = [.. Enumerable.Range(0, seen.Length).Where(level => seen[level]).Select(level => (ushort)level)];
    }

    public Surface Surface { get; }

    public bool HasPhase { get; }

    /// <summary>What <see cref="Values"/> were divided by.</summary>
    public double Scale { get; }

    public Complex[] Values { get; }

    public Sample[] Samples { get; }

    public Direction[] Directions { get; }

    public Complex[][] Steering { get; }

    public double[] LogCosines { get; }

    public int GroupCount { get; }

    /// <summary>The levels that were measured, in rising order.</summary>
    public ushort[] Levels { get; }

    public int Count => Samples.Length;

    public int Elements => Surface.ElementCount;

    /// <summary>The real numbers in one reading.</summary>
    public int Parts => HasPhase ? 2 : 1;

    public bool OneDirection => Directions.Length == 1;

    public bool OneElevation => LogCosines.Max() - LogCosines.Min() < 0.01;

    /// <summary>Whether enough readings are left over, after one for each unknown, to measure the noise.</summary>
    public bool CanValidate => Count >= Elements + GroupCount + 4;

    /// <summary>What is left of a reading after a prediction. For a power it is the difference of the magnitudes.</summary>
    public Complex Residual(int reading, Complex predicted) => Values[reading] - (HasPhase ? predicted : predicted.Magnitude);

    private static int IndexOf<T>(Dictionary<T, int> known, T key)
        where T : notnull => known.TryAdd(key, known.Count) ? known.Count - 1 : known[key];
}
