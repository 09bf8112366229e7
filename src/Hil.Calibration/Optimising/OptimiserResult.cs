using Hil.Core.Surfaces;

namespace Hil.Calibration.Optimising;

/// <summary>
/// The pattern that a search found. A level is 10 log10 of a mean squared reading, in the readings' own unit; for a
/// contrast it is that of port 0 less that of the other ports' mean power.
/// </summary>
public sealed class OptimiserResult
{
    internal OptimiserResult(Pattern pattern) => Pattern = pattern;

    /// <summary>The best pattern found.</summary>
    public Pattern Pattern { get; }

    /// <summary>The pattern's level in the last batch, whose readings played no part in choosing it.</summary>
    public double LevelDb { get; internal init; }

    /// <summary>Each port's level in the last batch.</summary>
    public IReadOnlyList<double> PortLevelsDb { get; internal init; } = [];

    /// <summary>The level of random patterns with half of the elements on.</summary>
    public double TypicalLevelDb { get; internal init; }

    /// <summary>The patterns measured, repeats and confirmation included. Each was read on every port.</summary>
    public int Readings { get; internal init; }

    /// <summary>One step for each batch.</summary>
    public IReadOnlyList<OptimiserStep> History { get; internal init; } = [];

    /// <summary>Reasons to doubt that the pattern is the best.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
