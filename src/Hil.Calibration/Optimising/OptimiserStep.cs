namespace Hil.Calibration.Optimising;

/// <summary>Where a search stood after one batch.</summary>
/// <param name="Readings">The patterns measured so far.</param>
/// <param name="LevelDb">
/// The level of the best of them, as estimated then. The last step has the confirmed level.
/// </param>
public sealed record OptimiserStep(int Readings, double LevelDb);
