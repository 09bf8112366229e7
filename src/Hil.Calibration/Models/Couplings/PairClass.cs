using System.Numerics;

namespace Hil.Calibration.Models.Couplings;

/// <summary>Pairs with the same two numbers and band share an unknown.</summary>
internal readonly record struct PairClass(int First, int Second, int Band = 0)
{
    /// <summary>The known factor between the unknown and this pair's entry.</summary>
    public Complex Weight { get; init; } = 1;
}
