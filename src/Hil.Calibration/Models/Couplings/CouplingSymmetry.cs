namespace Hil.Calibration.Models.Couplings;

/// <summary>Which offsets share one coupling coefficient, from the fewest unknowns to the most.</summary>
internal enum CouplingSymmetry
{
    /// <summary>All at one distance.</summary>
    Radial,

    /// <summary>Mirror images in x and in y.</summary>
    Mirror,

    /// <summary>An offset and its opposite.</summary>
    Reciprocal,

    /// <summary>None.</summary>
    Free,
}
