namespace Hil.Core.Channels;

/// <summary>Which of a receiver's readings have phases that can be compared. The names are stored with runs.</summary>
public enum Coherence
{
    /// <summary>None: readings are magnitudes.</summary>
    PowerOnly,

    /// <summary>
    /// Those of one capture, or one block of a sweep. Each has an unknown phase of its own, as on an IQ analyser.
    /// </summary>
    WithinCapture,

    /// <summary>All of them, apart from drift, as on a network analyser.</summary>
    Throughout,
}
