using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Hil.Association.Studies;

/// <summary>One point of a study: the mean over the draws.</summary>
/// <param name="HalfWidth">Of Student's 95% interval for the mean; null from a single draw.</param>
internal sealed record StudyPoint(string Measure, string Series, double X, double Mean, double? HalfWidth, int Draws)
{
    /// <summary>
    /// Every point of a study. Sums run in the order of the draws, so threads and shards cannot change a digit.
    /// </summary>
    public static StudyPoint[] Of(Study study, IEnumerable<DrawResult> results)
    {
        var samples = results
            .Where(result => result.Study == study.Name)
            .OrderBy(result => result.Draw)
            .SelectMany(result => result.Samples);
        var curves = samples.GroupBy(sample => (sample.Measure, sample.Series)).OrderBy(curve => curve.Key.Measure);
        var points = new List<StudyPoint>();
        foreach (var curve in curves)
        {
            var measure = study.Measures[curve.Key.Measure].Key;
            foreach (var values in curve.GroupBy(sample => sample.X, sample => sample.Value))
            {
                points.Add(MeanOf(measure, curve.Key.Series, values.Key, [.. values]));
            }
        }

        return [.. points];
    }

    private static StudyPoint MeanOf(string measure, string series, double x, double[] values)
    {
        double? halfWidth = null;
        if (values.Length > 1)
        {
            var quantile = StudentT.InvCDF(location: 0, scale: 1, freedom: values.Length - 1, p: 0.975);
            halfWidth = quantile * values.StandardDeviation() / Math.Sqrt(values.Length);
        }

        return new StudyPoint(measure, series, x, values.Average(), halfWidth, values.Length);
    }
}
