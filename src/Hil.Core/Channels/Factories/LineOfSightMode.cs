namespace Hil.Core.Channels.Factories;

/// <summary>Which links of an indoor factory have a direct ray.</summary>
internal enum LineOfSightMode
{
    Always,
    Never,

    /// <summary>Each link by the standard's probability for the clutter.</summary>
    Drawn,
}
