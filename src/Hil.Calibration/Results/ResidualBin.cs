namespace Hil.Calibration.Results;

/// <summary>One point of a <see cref="ResidualProfile"/>.</summary>
/// <param name="At">The mean of the quantity over the bin's readings.</param>
/// <param name="ErrorDb">Their mean squared error, over the mean power of all readings.</param>
public sealed record ResidualBin(double At, double ErrorDb);
