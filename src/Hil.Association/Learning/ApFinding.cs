namespace Hil.Association.Learning;

/// <summary>What one AP's readings showed in one interval, and what its pattern was therefore designed on.</summary>
/// <param name="Basis">Never <see cref="DesignBasis.Auto"/>.</param>
/// <param name="Reason">Why, in words.</param>
/// <param name="Explained">The share of the power that the plan's rays explain; null from too few readings.</param>
public sealed record ApFinding(int Ap, DesignBasis Basis, string Reason, double? Explained)
{
    /// <summary>The side of <see cref="PowerMapDb"/>.</summary>
    internal const int MapSize = 15;

    /// <summary>
    /// The power from each direction in dB below the strongest, down to -30: 15 x 15 direction cosines from -1 to 1,
    /// row by row from v = -1, and null beyond the horizon.
    /// </summary>
    public IReadOnlyList<int?> PowerMapDb { get; init; } = [];
}
