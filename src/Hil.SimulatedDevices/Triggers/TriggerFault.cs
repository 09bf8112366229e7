namespace Hil.SimulatedDevices.Triggers;

/// <summary>What can go wrong with one pulse.</summary>
public enum TriggerFault
{
    /// <summary>One pulse does not reach the receiver.</summary>
    LostTrigger,

    /// <summary>One answer does not reach the controller.</summary>
    LostAnswer,

    /// <summary>
    /// The receiver gets an edge too early: at the latch, or before the list starts if the pulse is a list's first.
    /// </summary>
    ExtraTrigger,

    /// <summary>The controller gets an edge in mid-dwell.</summary>
    ExtraAnswer,
}
