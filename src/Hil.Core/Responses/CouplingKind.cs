namespace Hil.Core.Responses;

/// <summary>How the coupling matrix K acts, with A the diagonal of element responses.</summary>
public enum CouplingKind
{
    /// <summary>The paper's: z = g^T A (I + K) h.</summary>
    Fixed,

    /// <summary>
    /// Elements re-radiate what they pass, so coupling follows the pattern: z = g^T (I - A K)^-1 A h.
    /// </summary>
    PatternDependent,
}
