namespace Hil.Calibration.Results;

/// <summary>One thing that a fit found out about the antenna range.</summary>
/// <param name="Name">
/// Such as <c>distance</c>, <c>offset_x</c>, <c>theta_zero</c>, <c>azimuth_scale</c> or <c>phi_cable_phase</c>.
/// </param>
/// <param name="Uncertainty">One standard deviation.</param>
/// <param name="Unit"><c>mm</c>, <c>deg</c>, <c>deg/deg</c>, <c>%</c> or empty.</param>
public sealed record RangeQuantity(string Name, double Value, double Uncertainty, string Unit);
