namespace Hil.Calibration.Results;

/// <summary>How a fit told the noise in its residual from its own misfit.</summary>
public enum NoiseEvidence
{
    /// <summary>The fit could not tell them apart, and counts the whole residual as misfit.</summary>
    None,

    /// <summary>By how the residual follows the patterns and the strength of the incident wave.</summary>
    Structure,

    /// <summary>By readings that were taken more than once.</summary>
    Repeats,
}
