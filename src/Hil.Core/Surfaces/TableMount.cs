namespace Hil.Core.Surfaces;

/// <summary>Which two angles a turntable's axes set.</summary>
public enum TableMount
{
    /// <summary>Roll over azimuth: the first axis sets theta and the second phi.</summary>
    ThetaPhi,

    /// <summary>The first axis sets the azimuth and the second the elevation.</summary>
    AzimuthElevation,
}
