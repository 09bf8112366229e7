namespace Hil.Drivers.Controllers.Profiles;

/// <summary>The kinds of part in a frame. All but the first are written as a placeholder of their name.</summary>
internal enum FramePartKind
{
    Literal,
    Levels,
    Checksum,

    /// <summary>Where the bytes under the checksum begin. Default: at the frame's start.</summary>
    From,

    /// <summary>Where they end. Default: at the checksum.</summary>
    To,

    /// <summary>In a reply, whatever comes before the next literal.</summary>
    Any,
}
