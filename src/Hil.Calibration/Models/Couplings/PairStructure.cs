namespace Hil.Calibration.Models.Couplings;

/// <summary>
/// A part of the coupling matrix that depends on where two elements are, and not only on their offset.
/// </summary>
internal enum PairStructure
{
    /// <summary>A waveguide under each row, all alike: the direct wave, and its reflections from the ends.</summary>
    RowGuides,

    /// <summary>A waveguide under each column, all alike.</summary>
    ColumnGuides,

    /// <summary>How each row's waveguide differs from the others.</summary>
    EachRowGuide,

    /// <summary>Every pair within a row on its own.</summary>
    WithinRows,

    /// <summary>The direct wave in a rectangular plate, and its images in the four walls.</summary>
    Walls,

    /// <summary>Every pair on its own.</summary>
    Free,
}
