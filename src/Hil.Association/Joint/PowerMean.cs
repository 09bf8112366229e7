namespace Hil.Association.Joint;

/// <summary>
/// Alpha-fair utility as the logarithm of the rates' power mean, ln(mean(R^p)) / p with p = 1 - alpha. It orders
/// solutions as the sum of R^(1 - alpha) / (1 - alpha) does, and stays in range at any alpha.
/// </summary>
internal static class PowerMean
{
    /// <summary>Nearer to p = 0 than this, the limit is taken: the geometric mean.</summary>
    private const double MinExponent = 1e-6;

    /// <summary>The utility; 0 when no rate counts.</summary>
    /// <param name="rates">Above 0, or NaN for one that does not count.</param>
    /// <param name="slopes">Receives the derivative in each rate.</param>
    public static double Log(ReadOnlySpan<double> rates, double fairness, Span<double> slopes)
    {
        // Rates are divided by the one with the largest R^p, so that no power overflows.
        var exponent = 1 - fairness;
        var count = 0;
        var dominantRate = 1.0;
        foreach (var rate in rates)
        {
            if (rate > 0)
            {
                var dominates = count == 0 || exponent * (rate - dominantRate) > 0;
                dominantRate = dominates ? rate : dominantRate;
                count++;
            }
        }

        var sumOfPowers = 0.0;
        var sumOfLogs = 0.0;
        for (var i = 0; i < rates.Length; i++)
        {
            var log = rates[i] > 0 ? Math.Log(rates[i] / dominantRate) : 0;
            slopes[i] = rates[i] > 0 ? Math.Exp(exponent * log) : 0;
            sumOfPowers += slopes[i];
            sumOfLogs += log;
        }

        for (var i = 0; i < rates.Length; i++)
        {
            slopes[i] = rates[i] > 0 ? slopes[i] / (sumOfPowers * rates[i]) : 0;
        }

        if (count == 0)
        {
            return 0;
        }

        var isGeometric = Math.Abs(exponent) < MinExponent;
        var logOfMean = isGeometric ? sumOfLogs / count : Math.Log(sumOfPowers / count) / exponent;
        return Math.Log(dominantRate) + logOfMean;
    }
}
