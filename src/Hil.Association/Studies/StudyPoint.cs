using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Hil.Association.Studies;

/// <summary>One point of a study: the mean over the draws.</summary>
/// <param name="HalfWidth">Of Student's 95% interval for the mean; null from a single draw.</param>
internal sealed record StudyPoint(string Measure, string Series, double X, double Mean, double? HalfWidth, int Draws)
{
    /// <summary>Sums run in the order of the draws, so threads and shards cannot change a digit.</summary>
    public static StudyPoint[] Of(Study study, IEnumerable<DrawResult> results) =>
        [
            .. results
                .Where(result => result.Study == study.Name)
                .OrderBy(result => result.Draw)
                .SelectMany(result => result.Samples)
                .GroupBy(sample => (sample.Measure, sample.Series))
                .OrderBy(series => series.Key.Measure)
                .SelectMany(series =>
                    series.GroupBy(
                        sample => sample.X,
                        (x, samples) =>
                            From(
                                study.Measures[series.Key.Measure].Key,
                                series.Key.Series,
                                x,
                                [.. samples.Select(sample => sample.Value)]
                            )
                    )
                ),
        ];

    private static StudyPoint From(string measure, string series, double x, double[] values) =>
        new(
            measure,
            series,
            x,
            values.Average(),
            values.Length > 1
                ? StudentT.InvCDF(0, 1, values.Length - 1, 0.975)
                    * values.StandardDeviation()
                    / Math.Sqrt(values.Length)
                : null,
            values.Length
        );
}
