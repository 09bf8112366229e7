namespace Hil.Association;

/// <summary>A trial solution of one interval: each UAV's serving APs, and each AP's drives from 0 to 1.</summary>
internal sealed record CandidateSolution(int[][] Serving, double[][] Drives);
