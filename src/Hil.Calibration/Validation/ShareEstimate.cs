namespace Hil.Calibration.Validation;

/// <summary>A share of the residual's power, with its standard error.</summary>
internal readonly record struct ShareEstimate(double Value, double Error)
{
    // One test in several hundred passes this by chance.
    private const double Significance = 3;

    /// <summary>The estimate from readings that cannot tell.</summary>
    public static ShareEstimate Unknown { get; } = new(0, double.PositiveInfinity);

    public bool IsSignificant => Value > Significance * Error;

    /// <summary>The upper bound at this many standard errors.</summary>
    public double AtMost(double standardErrors) => Math.Max(0, Value + (standardErrors * Error));
}
