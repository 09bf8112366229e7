namespace Hil.Association;

/// <summary>Serving sets by UAV and drives by AP, on the way to a <see cref="Decision"/>.</summary>
internal sealed record CandidateSolution(int[][] Serving, double[][] Drives);
