using Hil.Calibration.Optimising;

namespace Hil.Bench.Procedures.Optimise;

/// <summary>What a search stores when it ends.</summary>
/// <param name="Readings">The patterns that were measured on each port.</param>
/// <param name="Ports">The wanted one first. Null is the calibration antenna's.</param>
internal sealed record OptimiseResult(
    OptimiserGoal Goal,
    ushort[] Levels,
    double LevelDb,
    double TypicalLevelDb,
    int Readings,
    IReadOnlyList<int?> Ports,
    IReadOnlyList<double> PortLevelsDb,
    IReadOnlyList<OptimiserStep> History
)
{
    public string? Unit { get; init; }
}
