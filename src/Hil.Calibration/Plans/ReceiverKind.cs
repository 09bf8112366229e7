namespace Hil.Calibration.Plans;

/// <summary>What a receiver's readings say about phase.</summary>
public enum ReceiverKind
{
    /// <summary>One phase reference throughout, apart from drift: a network analyser.</summary>
    Coherent,

    /// <summary>Each block starts at an unknown phase, which may ramp slowly: an IQ analyser with a source of its own.</summary>
    BlockCoherent,

    /// <summary>No phase. A reading is the square root of the power in milliwatts.</summary>
    PowerOnly,
}
