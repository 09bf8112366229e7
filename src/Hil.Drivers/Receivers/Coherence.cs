namespace Hil.Drivers.Receivers;

/// <summary>Which readings have phases that can be compared.</summary>
public enum Coherence
{
    /// <summary>None: readings are magnitudes.</summary>
    PowerOnly,

    /// <summary>Those of one capture, or one block of a sweep. Each has an unknown phase of its own.</summary>
    WithinCapture,

    /// <summary>All of them.</summary>
    Throughout,
}
