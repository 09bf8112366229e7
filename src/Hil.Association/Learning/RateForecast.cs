namespace Hil.Association.Learning;

/// <summary>Each UAV's rate to expect, and the 90% interval of the rate that will be measured, in bit/s/Hz.</summary>
internal sealed record RateForecast(double[] Rates, double[] Low, double[] High)
{
    /// <summary>
    /// The mean of the root of each rate, which is near normal, and its deviation before any widening.
    /// </summary>
    public (double Mean, double Deviation)[] SqrtRates { get; init; } = [];
}
