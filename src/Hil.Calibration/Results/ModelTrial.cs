namespace Hil.Calibration.Results;

/// <summary>One model that the search fitted.</summary>
/// <param name="Kept">Whether the search went on from it.</param>
public sealed record ModelTrial(string Model, double ValidationNmseDb, bool Kept);
