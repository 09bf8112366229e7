namespace Hil.Association.Rules;

/// <summary>
/// A search over serving sets for a higher exact sum rate, with the patterns designed anew for each candidate.
/// </summary>
public enum Refinement
{
    /// <summary>The rule's serving sets are kept.</summary>
    None,

    /// <summary>Exchanges one AP of one UAV at a time, until no exchange helps.</summary>
    Swap,

    /// <summary>Tries every combination. Refused past a million.</summary>
    Exhaustive,
}
