namespace Hil.Core.Surfaces.Feeds;

/// <summary>The end of its waveguide at which a row is fed.</summary>
public enum FeedEnd
{
    /// <summary>At the lowest x.</summary>
    Left,

    /// <summary>At the highest x.</summary>
    Right,

    /// <summary>The row of lowest y from the left, the next from the right, and so on.</summary>
    Alternating,
}
