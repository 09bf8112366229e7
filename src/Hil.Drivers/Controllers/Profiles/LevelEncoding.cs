namespace Hil.Drivers.Controllers.Profiles;

/// <summary>How a frame writes the elements' levels.</summary>
internal enum LevelEncoding
{
    /// <summary>A decimal number for each element.</summary>
    Digits,

    /// <summary>The characters 0 and 1, one for each bit.</summary>
    Bits,

    /// <summary>The same bytes as <see cref="Bytes"/>, with two hexadecimal digits for each.</summary>
    Hex,

    /// <summary>The bits of the levels, packed into bytes.</summary>
    Bytes,
}
