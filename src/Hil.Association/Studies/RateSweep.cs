namespace Hil.Association.Studies;

/// <summary>Studies of the minimum and the mean rate of several series, at each point of a sweep.</summary>
internal static class RateSweep
{
    /// <param name="run">Gives each series' rates at one point of one draw.</param>
    public static Study Of(
        string name,
        string title,
        StudyAxis x,
        double[] points,
        Func<StudyDraw, double, IEnumerable<(string Series, IReadOnlyList<double> Rates)>> run
    )
    {
        IEnumerable<StudySample> Samples(StudyDraw draw) =>
            points.SelectMany(point =>
                run(draw, point).SelectMany(result => MinAndMean(result.Series, point, result.Rates))
            );
        return new Study(name, title, x, [StudyAxis.MinRate, StudyAxis.MeanRate], Samples) { DefaultDraws = 30 };
    }

    /// <summary>The two samples of one set of rates: its minimum, and its mean.</summary>
    public static StudySample[] MinAndMean(string series, double x, IReadOnlyList<double> rates) =>
        [new(series, x, rates.Min()), new(series, x, rates.Average(), Measure: 1)];
}
