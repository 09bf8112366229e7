namespace Hil.Bench.Store;

public enum RunStatus
{
    Running,

    Completed,

    /// <summary>Stopped by the user, or its process died. It can be resumed.</summary>
    Interrupted,

    /// <summary>A device, the disk or a procedure failed. It can be resumed.</summary>
    Failed,
}
