namespace Hil.Calibration.Validation;

/// <summary>A share of the residual's power, with its standard error.</summary>
internal readonly record struct ShareEstimate(double Value, double Error)
{
    // One test in several hundred passes this by chance.
    private const double Significance = 3;

    /// <summary>From readings that cannot tell.</summary>
    public static ShareEstimate Unknown { get; } = new(0, double.PositiveInfinity);

    public bool IsSignificant => Value > Significance * Error;

    public double AtMost(double errors) => Math.Max(0, Value + (errors * Error));
}
