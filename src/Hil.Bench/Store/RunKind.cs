namespace Hil.Bench.Store;

/// <summary>What a run does.</summary>
public enum RunKind
{
    /// <summary>The association loop, with the calibration that precedes it.</summary>
    Run,

    /// <summary>It measures and fits each surface.</summary>
    Calibration,

    /// <summary>A quick check of stored calibrations.</summary>
    Check,

    /// <summary>Any other. <see cref="RunSummary.Procedure"/> names it.</summary>
    Other,
}
