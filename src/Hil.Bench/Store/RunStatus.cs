namespace Hil.Bench.Store;

/// <summary>Whether a run is being recorded, or how it ended.</summary>
public enum RunStatus
{
    /// <summary>A process is recording it now.</summary>
    Running,

    /// <summary>Its procedure has come to its end.</summary>
    Completed,

    /// <summary>Stopped by the user, or its process died. It can be resumed.</summary>
    Interrupted,

    /// <summary>A device, the disk or a procedure failed. It can be resumed.</summary>
    Failed,
}
