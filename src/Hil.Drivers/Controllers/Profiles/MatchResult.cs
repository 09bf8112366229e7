namespace Hil.Drivers.Controllers.Profiles;

/// <summary>How received bytes compare with a frame.</summary>
internal enum MatchResult
{
    /// <summary>They hold the whole frame.</summary>
    Complete,

    /// <summary>They agree with its beginning, and end too soon.</summary>
    Incomplete,

    /// <summary>No further bytes can make them the frame.</summary>
    Mismatch,
}
