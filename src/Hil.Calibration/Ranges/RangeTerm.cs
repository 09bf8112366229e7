namespace Hil.Calibration.Ranges;

/// <summary>
/// One way in which a range differs from its description. Lengths are in metres and angles in degrees.
/// </summary>
internal enum RangeTerm
{
    /// <summary>What has to be added to the stated distance of the source.</summary>
    DistanceError,

    /// <summary>One over the source's distance, where none was stated.</summary>
    Curvature,

    /// <summary>A near source's amplitude falls as the cosine of the angle off its axis, to this power.</summary>
    SourceExponent,

    /// <summary>The surface's centre from the pivot, in the surface's frame.</summary>
    OffsetX,
    OffsetY,
    OffsetZ,

    /// <summary>An axis truly stands at zero + (1 + scale) times its reading.</summary>
    FirstZero,
    FirstScale,
    SecondZero,
    SecondScale,

    /// <summary>The degrees of phase that a cable adds for each degree of an axis.</summary>
    FirstCable,
    SecondCable,

    /// <summary>The share by which the surface is larger in wavelengths than described.</summary>
    SizeError,
}
