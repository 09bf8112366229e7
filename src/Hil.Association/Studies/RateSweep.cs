namespace Hil.Association.Studies;

/// <summary>Studies of the minimum and the mean rate of several series, at each point of a sweep.</summary>
internal static class RateSweep
{
    /// <param name="run">Gives each series' rates at one point of one draw.</param>
    public static Study Of(
        string name,
        string title,
        Quantity x,
        double[] points,
        Func<Draw, double, IEnumerable<(string Series, IReadOnlyList<double> Rates)>> run
    )
    {
        IEnumerable<Sample> Samples(Draw draw) =>
            points.SelectMany(point => run(draw, point).SelectMany(result => Both(result.Series, point, result.Rates)));
        return new Study(name, title, x, [Quantity.MinRate, Quantity.MeanRate], Samples) { DefaultDraws = 30 };
    }

    /// <summary>The minimum and the mean.</summary>
    public static Sample[] Both(string series, double x, IReadOnlyList<double> rates) =>
        [new(series, x, rates.Min()), new(series, x, rates.Average(), Measure: 1)];
}
