using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Models.Couplings;
using Hil.Calibration.Ranges;
using Hil.Core.Channels;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Models;

/// <summary>
/// The readings of one frequency, scaled to a mean power of 1 and indexed by direction and phase group.
/// </summary>
internal sealed class FitData
{
    // The constants were chosen by judgement. The scale is taken from this share of the readings, the weakest, so that
    // a few wild ones cannot set it. The priors depend on it.
    private const double ShareForScale = 0.9;

    // Direction cosines are compared after rounding to one part in this many.
    private const double CosineSteps = 1e5;
    private const int FewestReadingsPerDirection = 6;
    private const int FewestSpareReadings = 4;
    private const double SameLogCosine = 0.01;

    public FitData(
        IReadOnlyList<Reading> readings,
        bool hasPhase,
        Surface surface,
        TableMount mount = TableMount.ThetaPhi
    )
    {
        Surface = surface;
        HasPhase = hasPhase;
        Mount = mount;
        PairBases = new PairBases(surface);
        Scale = TypicalAmplitude(readings);
        Values = [.. readings.Select(r => (hasPhase ? r.Value : r.Value.Magnitude) / Scale)];

        var directions = new Dictionary<(long, long, double?), int>();
        var groups = new Dictionary<int, int>();
        FitSample ToSample(Reading reading, int i)
        {
            var source = (
                (long)Math.Round(reading.Direction.U * CosineSteps),
                (long)Math.Round(reading.Direction.V * CosineSteps),
                reading.Distance?.Meters
            );
            var group = IndexOf(groups, hasPhase ? reading.PhaseGroup : 0);
            return new FitSample(
                reading.Pattern,
                IndexOf(directions, source),
                group,
                (double)i / readings.Count,
                FillOf(reading.Pattern),
                Values[Math.Max(0, i - 1)]
            );
        }

        Samples = [.. readings.Select(ToSample)];
        GroupCount = groups.Count;
        var sources = Samples.Index().DistinctBy(s => s.Item.Direction).Select(s => readings[s.Index]).ToArray();
        Directions = Array.ConvertAll(sources, source => source.Direction);
        Distances = Array.ConvertAll(sources, source => source.Distance?.Meters);
        ReferenceDistance = Array.Find(Distances, distance => distance is not null);
        Steering = SteeringOn(new RangeGeometry(mount, ReferenceDistance, new Dictionary<RangeTerm, double>()));
        Unswitched =
        [
            .. Enumerable
                .Range(0, Elements)
                .Where(n => Array.TrueForAll(Samples, sample => sample.Pattern[n] == Samples[0].Pattern[n])),
        ];
        LogCosines = Array.ConvertAll(Directions, d => Math.Log(Arrival.From(d).Cosine));

        Levels = MeasuredLevels(Samples, surface.WireLevels);
    }

    public Surface Surface { get; }

    public bool HasPhase { get; }

    /// <summary>What <see cref="Values"/> were divided by.</summary>
    public double Scale { get; }

    public Complex[] Values { get; }

    public FitSample[] Samples { get; }

    public Direction[] Directions { get; }

    /// <summary>The stated distance of the source at each direction, in metres.</summary>
    public double?[] Distances { get; }

    /// <summary>The first stated distance, in metres. Null when the source is far.</summary>
    public double? ReferenceDistance { get; }

    public TableMount Mount { get; }

    /// <summary>
    /// The wave at every element from each direction, on the range as it was described and without the element pattern.
    /// </summary>
    public Complex[][] Steering { get; }

    /// <summary>The elements whose level never changes.</summary>
    public int[] Unswitched { get; }

    public PairBases PairBases { get; }

    public PatternSimilarity Similarity => field ??= new PatternSimilarity(this);

    /// <summary>The readings of each direction, in order.</summary>
    public int[][] ByDirection =>
        field ??= [.. Enumerable.Range(0, Count).GroupBy(i => Samples[i].Direction).Select(group => group.ToArray())];

    /// <summary>
    /// Whether there are several directions, each with enough readings to fit and validate terms of its own.
    /// </summary>
    public bool DirectionsRepeat => !OneDirection && Count >= FewestReadingsPerDirection * Directions.Length;

    /// <summary>ln cos(theta) of each direction, for the element pattern cos(theta)^q.</summary>
    public double[] LogCosines { get; }

    /// <summary>The number of phase groups: sets of readings that share a phase reference.</summary>
    public int GroupCount { get; }

    /// <summary>The levels that were measured, in rising order.</summary>
    public ushort[] Levels { get; }

    public int Count => Samples.Length;

    public int Elements => Surface.ElementCount;

    /// <summary>The real numbers in one reading: 2 with phase, and 1 for a magnitude.</summary>
    public int RealsPerReading => HasPhase ? 2 : 1;

    public bool OneDirection => Directions.Length == 1;

    public bool OneElevation => LogCosines.Max() - LogCosines.Min() < SameLogCosine;

    /// <summary>The readings that differ in their pattern or direction.</summary>
    public int DistinctCount => Samples.DistinctBy(sample => (sample.Pattern, sample.Direction)).Count();

    /// <summary>One reading for each unknown of the simplest model, and a few more to measure the noise.</summary>
    public int FewestToValidate => Elements + GroupCount + FewestSpareReadings;

    public bool CanValidate => Count >= FewestToValidate;

    /// <summary>A pattern's mean level over the highest that the surface has, from 0 to 1.</summary>
    public double FillOf(Pattern pattern)
    {
        var sum = 0L;
        foreach (var level in pattern.Levels)
        {
            sum += level;
        }

        return sum / (pattern.Count * (Surface.WireLevels - 1.0));
    }

    /// <summary><see cref="Steering"/> on another range.</summary>
    public Complex[][] SteeringOn(RangeGeometry geometry)
    {
        Complex[] AtElements(Direction direction, double? distance)
        {
            if (distance is null && geometry.Terms.Count == 0)
            {
                return Surface.Steering(direction.U, direction.V);
            }

            var atRadiators = geometry.Illuminate(Surface, direction, distance, 0).AtRadiators;
            return Surface.Subarrays?.Collect(atRadiators) ?? atRadiators;
        }

        return [.. Directions.Zip(Distances, AtElements)];
    }

    /// <summary>
    /// What is left of a reading after a prediction. For a power it is the difference of the magnitudes.
    /// </summary>
    public Complex Residual(int reading, Complex predicted) =>
        Values[reading] - (HasPhase ? predicted : predicted.Magnitude);

    private static double TypicalAmplitude(IReadOnlyList<Reading> readings)
    {
        var powers = readings.Select(reading => reading.Value.Power()).ToArray();
        var typical = powers.Order().Take((int)Math.Ceiling(ShareForScale * readings.Count)).Average();
        return Math.Sqrt(typical > 0 ? typical : readings.Average(reading => reading.Value.Power()));
    }

    private static ushort[] MeasuredLevels(FitSample[] samples, int levelCount)
    {
        var isMeasured = new bool[levelCount];
        foreach (var sample in samples)
        {
            foreach (var level in sample.Pattern.Levels)
            {
                isMeasured[level] = true;
            }
        }

        return [.. Enumerable.Range(0, levelCount).Where(level => isMeasured[level]).Select(level => (ushort)level)];
    }

    // Numbers the keys in the order of their first appearance.
    private static int IndexOf<T>(Dictionary<T, int> known, T key)
        where T : notnull => known.TryAdd(key, known.Count) ? known.Count - 1 : known[key];
}
