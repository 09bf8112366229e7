namespace Hil.Association.Estimation;

/// <summary>What a receiver's phases mean from one capture to the next.</summary>
public enum CapturePhase
{
    /// <summary>A free-running IQ receiver: each capture has its own unknown phase, common to all streams.</summary>
    Unknown,

    /// <summary>A network analyser: all captures share one reference.</summary>
    Shared,

    /// <summary>A power receiver: only the magnitudes count.</summary>
    None,
}
