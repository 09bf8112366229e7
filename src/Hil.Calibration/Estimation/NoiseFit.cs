using Hil.Calibration.Models;
using Hil.Calibration.Results;
using Hil.Core.Kernels;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Hil.Calibration.Estimation;

/// <summary>
/// The noise of each reading, as the complex noise power that would explain the residuals, and which readings are
/// outliers.
/// </summary>
/// <param name="Weights">
/// One over the variance; for an outlier, one over its own squared error, so that it has no pull.
/// </param>
internal sealed record NoiseFit(NoiseTerms Terms, double[] Variances, double[] Weights, bool[] IsOutlier)
{
    /// <summary>100 dB below the signal. Finer than this, rounding in the solver would pass for structure.</summary>
    public const double Floor = 1e-10;

    // The log-likelihood that element noise or distortion must each gain to be believed.
    private const double EvidenceNeeded = 5;

    public double MeanVariance { get; } = Variances.Average();

    /// <summary>The relative error in a prediction that is lost in this noise.</summary>
    public double Tolerance => Math.Clamp(0.03 * Math.Sqrt(MeanVariance), 1e-9, 1e-3);

    public static NoiseFit Even(int count, double variance) =>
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
        var squares = Array.ConvertAll(all, i =>
            (2.0 / data.Parts * residuals.Errors[i].Power() * (IsOutlier[i] ? 1 - leverage(i) : 1 / (1 - leverage(i))))
            + Floor
        );
        // The median of chi-squared, and the value that one set of readings in 150 reaches by chance.
        var (median, limit) = data.HasPhase
            ? (0.693, Math.Log(data.Count) + 5)
            : (0.455, 2 * (Math.Log(data.Count) + 3.2));
        var scale = all.Select(i => squares[i] / Variances[i]).Median() / median;
        // With few readings to spare the median is itself uncertain.
        limit *= 1 + (40 / all.Sum(i => 1 - leverage(i)));
        var outliers = OutlierRule.Find(
            data,
            residuals,
            Array.ConvertAll(all, i => squares[i] / (limit * scale * Variances[i])),
            limit
        );
        var features = Array.ConvertAll(all, i => new[] { 1, residuals.Passed[i], residuals.Predicted[i].Power() });
        var kept = all.Where(i => !outliers[i] && leverage(i) < 0.99).DefaultIfEmpty(0).ToArray();
        var terms = BestTerms(
            Array.ConvertAll(kept, i => features[i]),
            Array.ConvertAll(kept, i => squares[i]),
            data.Parts / 2.0 * kept.Average(i => 1 - leverage(i))
        );
        var variances = Variance(features, terms);
        return new NoiseFit(
            new NoiseTerms(terms[0], terms[1], terms[2]),
            variances,
            Array.ConvertAll(all, i => 1 / (outliers[i] ? Math.Max(squares[i], variances[i]) : variances[i])),
            outliers
        );
    }

    // No reading counts for more than 300 average ones, however weak the terms say its noise is.
    private static double[] Variance(double[][] features, double[] terms)
    {
        var variances = Array.ConvertAll(features, f => (f[0] * terms[0]) + (f[1] * terms[1]) + (f[2] * terms[2]));
        var least = Math.Max(Floor, variances.Average() / 300);
        return Array.ConvertAll(variances, variance => Math.Max(variance, least));
    }

    // Maximum likelihood by reweighted least squares, for each subset of the terms.
    private static double[] BestTerms(double[][] features, double[] squares, double independence)
    {
        double[] best = [squares.Average(), 0, 0];
        var even = Variance(features, best);
        double Loss(double[] variances) =>
            independence * variances.Select((variance, i) => Math.Log(variance) + (squares[i] / variance)).Sum();
        var leastLoss = Loss(even);
        foreach (
            var used in (int[][])
                [
                    [0, 2],
                    [0, 1],
                    [2],
                    [1],
                    [1, 2],
                    [0, 1, 2],
                ]
        )
        {
            var terms = new double[3];
            var variances = even;
            for (var pass = 0; pass < 3 && terms.All(term => term >= 0); pass++)
            {
                terms = WeightedFit(features, squares, variances, used);
                variances = Variance(features, terms);
            }

            var loss = Loss(variances) + (EvidenceNeeded * used.Count(term => term > 0));
            if (terms.All(term => term >= 0) && loss < leastLoss)
            {
                best = terms;
                leastLoss = loss;
            }
        }

        return best;
    }

    private static double[] WeightedFit(double[][] features, double[] squares, double[] variances, int[] used)
    {
        var normal = new double[used.Length, used.Length];
        var target = new double[used.Length];
        for (var i = 0; i < squares.Length; i++)
        {
            for (var a = 0; a < used.Length; a++)
            {
                var weighted = features[i][used[a]] / (variances[i] * variances[i]);
                target[a] += weighted * squares[i];
                for (var b = 0; b < used.Length; b++)
                {
                    normal[a, b] += weighted * features[i][used[b]];
                }
            }
        }

        var solution = CreateMatrix.DenseOfArray(normal).Solve(CreateVector.Dense(target));
        return
        [
            .. Enumerable.Range(0, 3).Select(term => used.Contains(term) ? solution[Array.IndexOf(used, term)] : 0),
        ];
    }
}
