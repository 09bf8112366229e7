namespace Hil.Calibration.Plans;

/// <summary>How a plan chooses its patterns.</summary>
public enum PatternCode
{
    /// <summary>Orthogonal on/off codes: the least error for a number of readings.</summary>
    Hadamard,

    /// <summary>Every element at a random level.</summary>
    Random,

    /// <summary>One element on at a time: the baseline.</summary>
#pragma warning disable CA1720 // The name is the bench file's word for it, not the type's.
    Single,
#pragma warning restore CA1720
}
