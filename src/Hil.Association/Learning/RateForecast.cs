namespace Hil.Association.Learning;

/// <summary>Each UAV's rate to expect, and the 90% interval of the rate that will be measured, in bit/s/Hz.</summary>
internal sealed record RateForecast(double[] Rates, double[] Low, double[] High)
{
    /// <summary>
    /// The mean and the standard deviation of each rate's square root, which is near normal. The deviation is as drawn,
    /// before the intervals are scaled to past errors.
    /// </summary>
    public (double Mean, double Deviation)[] SqrtRates { get; init; } = [];
}
