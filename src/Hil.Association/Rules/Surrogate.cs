namespace Hil.Association.Rules;

/// <summary>
/// Approximates a UAV's rate, in bit/s/Hz, from the sum of its scores, as if the disturbances at its APs were
/// uncorrelated.
/// </summary>
public static class Surrogate
{
    /// <summary>
    /// The paper's trace bounds, log2(1 + S) and M log2(1 + S / M), for the sum S of the scores and M antennas. They
    /// hold for the rate with the correlations dropped, and need not for the exact one.
    /// </summary>
    /// <param name="scores">Of the serving APs.</param>
    public static (double Lower, double Upper) TraceBounds(IEnumerable<double> scores, int antennas)
    {
        var trace = scores.Sum();
        return (Math.Log2(1 + trace), antennas * Math.Log2(1 + (trace / antennas)));
    }

    /// <summary>What each AP in turn adds to the lower bound.</summary>
    public static double[] MarginalGains(IEnumerable<double> scores)
    {
        var gains = new List<double>();
        var sum = 1.0;
        foreach (var score in scores)
        {
            gains.Add(Math.Log2(1 + (score / sum)));
            sum += score;
        }

        return [.. gains];
    }
}
