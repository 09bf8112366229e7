using MathNet.Numerics.LinearAlgebra;

namespace Hil.Calibration.Estimation;

/// <summary>
/// Fits each reading's noise variance as a non-negative sum of three features, by maximum likelihood (iteratively
/// reweighted least squares on the squared residuals). The features are 1, the elements' noise gain and the predicted
/// power.
/// </summary>
internal static class VarianceRegression
{
    private const int TermCount = 3;

    // The rest were chosen by judgement.
    private const int Reweightings = 3;

    // The log-likelihood that element noise or distortion must each gain to be included.
    private const double EvidenceNeeded = 5;

    // No reading counts for more than this many average ones, however weak the terms say its noise is.
    private const double MostRelativeWeight = 300;

    // The combinations of features that are tried against a constant variance.
    private static readonly int[][] Subsets =
    [
        [0, 2],
        [0, 1],
        [2],
        [1],
        [1, 2],
        [0, 1, 2],
    ];

    /// <summary>The variance of each reading under these terms.</summary>
    public static double[] Variances(double[][] features, double[] terms)
    {
        var variances = Array.ConvertAll(features, f => (f[0] * terms[0]) + (f[1] * terms[1]) + (f[2] * terms[2]));
        var least = Math.Max(NoiseFit.Floor, variances.Average() / MostRelativeWeight);
        return Array.ConvertAll(variances, variance => Math.Max(variance, least));
    }

    /// <summary>The coefficient of each feature, for the subset with the best penalised likelihood.</summary>
    /// <param name="independence">How many independent complex errors each squared residual counts as.</param>
    public static double[] Fit(double[][] features, double[] squares, double independence)
    {
        double NegativeLogLikelihood(double[] variances) =>
            independence * variances.Select((variance, i) => Math.Log(variance) + (squares[i] / variance)).Sum();

        double[] best = [squares.Average(), 0, 0];
        var constantVariances = Variances(features, best);
        var leastLoss = NegativeLogLikelihood(constantVariances);
        foreach (var used in Subsets)
        {
            var terms = new double[TermCount];
            var variances = constantVariances;
            for (var pass = 0; pass < Reweightings && terms.All(term => term >= 0); pass++)
            {
                terms = WeightedLeastSquares(features, squares, variances, used);
                variances = Variances(features, terms);
            }

            var loss = NegativeLogLikelihood(variances) + (EvidenceNeeded * used.Count(feature => feature > 0));
            if (terms.All(term => term >= 0) && loss < leastLoss)
            {
                best = terms;
                leastLoss = loss;
            }
        }

        return best;
    }

    // The standard deviation of a squared error is in proportion to its mean, so each is weighted by 1 / variance^2.
    private static double[] WeightedLeastSquares(double[][] features, double[] squares, double[] variances, int[] used)
    {
        var normal = new double[used.Length, used.Length];
        var target = new double[used.Length];
        for (var i = 0; i < squares.Length; i++)
        {
            for (var row = 0; row < used.Length; row++)
            {
                var weighted = features[i][used[row]] / (variances[i] * variances[i]);
                target[row] += weighted * squares[i];
                for (var column = 0; column < used.Length; column++)
                {
                    normal[row, column] += weighted * features[i][used[column]];
                }
            }
        }

        var solution = CreateMatrix.DenseOfArray(normal).Solve(CreateVector.Dense(target));
        var terms = new double[TermCount];
        foreach (var (row, feature) in used.Index())
        {
            terms[feature] = solution[row];
        }

        return terms;
    }
}
