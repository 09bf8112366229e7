namespace Hil.Association.Studies;

/// <summary>Samples an empirical cumulative distribution on a logarithmic grid.</summary>
internal static class CumulativeDistribution
{
    // The grid does not depend on the data, so that shards can be merged.
    public static IEnumerable<StudySample> Samples(
        string series,
        IReadOnlyList<double> values,
        int firstDecade,
        int lastDecade,
        int perDecade
    ) =>
        from i in Enumerable.Range(firstDecade * perDecade, ((lastDecade - firstDecade) * perDecade) + 1)
        let x = Math.Pow(10, (double)i / perDecade)
        select new StudySample(series, x, (double)values.Count(value => value <= x) / values.Count);
}
