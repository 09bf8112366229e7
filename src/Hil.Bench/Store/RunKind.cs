namespace Hil.Bench.Store;

public enum RunKind
{
    /// <summary>The association loop, with the calibration that precedes it.</summary>
    Run,

    Calibration,

    /// <summary>A quick check of stored calibrations.</summary>
    Check,

    /// <summary>Any other. <see cref="RunSummary.Procedure"/> names it.</summary>
    Other,
}
