namespace Hil.Association.Joint;

/// <summary>
/// Alpha-fair utility as the logarithm of the rates' power mean. It orders solutions as the sum of R^(1 - alpha) / (1 -
/// alpha) does, and stays in range at any alpha.
/// </summary>
internal static class PowerMean
{
    /// <param name="rates">Above 0, or NaN for one that does not count.</param>
    /// <param name="slopes">Receives the derivative in each rate.</param>
    public static double Log(ReadOnlySpan<double> rates, double fairness, Span<double> slopes)
    {
        var exponent = 1 - fairness;
        var count = 0;
        var pivot = 1.0;
        foreach (var rate in rates)
        {
            if (rate > 0 && (count++ == 0 || exponent * (rate - pivot) > 0))
            {
                pivot = rate;
            }
        }

        var sum = 0.0;
        var logs = 0.0;
        for (var i = 0; i < rates.Length; i++)
        {
            var log = rates[i] > 0 ? Math.Log(rates[i] / pivot) : 0;
            sum += slopes[i] = rates[i] > 0 ? Math.Exp(exponent * log) : 0;
            logs += log;
        }

        for (var i = 0; i < rates.Length; i++)
        {
            slopes[i] = rates[i] > 0 ? slopes[i] / (sum * rates[i]) : 0;
        }

        return count == 0
            ? 0
            : Math.Log(pivot) + (Math.Abs(exponent) < 1e-6 ? logs / count : Math.Log(sum / count) / exponent);
    }
}
