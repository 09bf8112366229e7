namespace Hil.Drivers.Controllers.Profiles;

/// <summary>The order in which a frame packs the bits of its levels.</summary>
internal enum BitOrder
{
    /// <summary>
    /// The first element takes the highest bit of the first byte, and a level's highest bit comes first.
    /// </summary>
    MsbFirst,

    /// <summary>
    /// The first element takes the lowest bit of the first byte, and a level's lowest bit comes first.
    /// </summary>
    LsbFirst,
}
