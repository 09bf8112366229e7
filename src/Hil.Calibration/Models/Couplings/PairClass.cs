using System.Numerics;

namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// A set of element pairs that share one coupling unknown. The two numbers identify it, such as the pairs' quantised
/// distances in x and y; classes of one band are expected to be of one size.
/// </summary>
internal readonly record struct PairClass(int First, int Second, int Band = 0)
{
    /// <summary>The known factor between the unknown and this pair's entry.</summary>
    public Complex Weight { get; init; } = 1;
}
