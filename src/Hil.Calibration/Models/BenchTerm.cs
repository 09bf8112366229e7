namespace Hil.Calibration.Models;

/// <summary>An effect of the bench on its readings.</summary>
internal enum BenchTerm
{
    /// <summary>Every element responds less as more are on.</summary>
    SupplySag,

    /// <summary>A power receiver adds its own noise power to every reading.</summary>
    PowerFloor,

    /// <summary>The receiver's gain and phase follow its input power.</summary>
    Compression,

    /// <summary>Each reading holds a share of the one before.</summary>
    Memory,
}
