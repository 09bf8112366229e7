namespace Hil.Drivers.Controllers.Profiles;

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
