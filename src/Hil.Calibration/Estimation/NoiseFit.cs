using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Estimation;

/// <summary>
/// A model of the noise, fitted to a surface model's residuals: each reading's complex noise power, and which readings
/// are outliers. The power is that of <see cref="NoiseTerms"/>: receiver noise, element noise and distortion.
/// </summary>
/// <param name="Weights">
/// One over the variance; for an outlier, one over its own squared error, so that it has no pull.
/// </param>
internal sealed record NoiseFit(NoiseTerms Terms, double[] Variances, double[] Weights, bool[] IsOutlier)
{
    /// <summary>100 dB below the signal. Finer than this, rounding in the solver would pass for structure.</summary>
    public const double Floor = 1e-10;

    // The median of a squared Gaussian error over its mean: ln 2 for a complex error, and that of chi-squared with one
    // degree of freedom for a real one.
    private const double ComplexMedian = 0.693;
    private const double RealMedian = 0.455;

    // The largest squared error that one set of n readings in 150 reaches by chance is about ln n + 5 variances for
    // complex errors, and 2 (ln n + 3.2) for real ones.
    private const double ComplexTailMargin = 5;
    private const double RealTailMargin = 3.2;

    // The rest were chosen by judgement. With few readings to spare the median is itself uncertain, so the limit for
    // outliers is doubled at this many.
    private const double FewSpareReadings = 40;

    // A reading of more leverage says nothing about the noise.
    private const double MostLeverage = 0.99;

    // A prediction may err by this share of the noise's amplitude.
    private const double ToleranceShare = 0.03;

    public double MeanVariance { get; } = Variances.Average();

    /// <summary>The relative error in a prediction that is lost in this noise.</summary>
    public double Tolerance => Math.Clamp(ToleranceShare * Math.Sqrt(MeanVariance), 1e-9, 1e-3);

    /// <summary>The same variance for every reading, and no outliers.</summary>
    public static NoiseFit Uniform(int count, double variance) =>
        new(
            new NoiseTerms(variance, 0, 0),
            [.. Enumerable.Repeat(variance, count)],
            [.. Enumerable.Repeat(1 / variance, count)],
            new bool[count]
        );

    /// <summary>A new fit to the residuals of a model that was weighted by this one.</summary>
    /// <param name="leverage">
    /// The share of each reading's noise that the model absorbed; for an outlier, would have.
    /// </param>
    public NoiseFit Refit(FitData data, Residuals residuals, Func<int, double> leverage)
    {
        var all = Enumerable.Range(0, data.Count).ToArray();

        // A fit shrinks the residuals of its own readings, and adds its error to those of outliers.
        double Unshrink(int i) => IsOutlier[i] ? 1 - leverage(i) : 1 / (1 - leverage(i));
        var squares = Array.ConvertAll(all, i =>
            (2.0 / data.RealsPerReading * residuals.Errors[i].Power() * Unshrink(i)) + Floor
        );

        var median = data.HasPhase ? ComplexMedian : RealMedian;
        var scale = all.Select(i => squares[i] / Variances[i]).Median() / median;
        var logCount = Math.Log(data.Count);
        var limit = data.HasPhase ? logCount + ComplexTailMargin : 2 * (logCount + RealTailMargin);
        limit *= 1 + (FewSpareReadings / all.Sum(i => 1 - leverage(i)));
        var overLimit = Array.ConvertAll(all, i => squares[i] / (limit * scale * Variances[i]));
        var outliers = OutlierRule.Find(data, residuals, overLimit, limit);

        var features = Array.ConvertAll(all, i =>
            new[] { 1, residuals.ElementNoiseGains[i], residuals.Predicted[i].Power() }
        );
        var kept = all.Where(i => !outliers[i] && leverage(i) < MostLeverage).DefaultIfEmpty(0).ToArray();
        var terms = VarianceRegression.Fit(
            Array.ConvertAll(kept, i => features[i]),
            Array.ConvertAll(kept, i => squares[i]),
            data.RealsPerReading / 2.0 * kept.Average(i => 1 - leverage(i))
        );
        var variances = VarianceRegression.Variances(features, terms);
        return new NoiseFit(
            new NoiseTerms(terms[0], terms[1], terms[2]),
            variances,
            Array.ConvertAll(all, i => 1 / (outliers[i] ? Math.Max(squares[i], variances[i]) : variances[i])),
            outliers
        );
    }
}
