namespace Hil.Calibration.Faults;

/// <summary>A way in which a file's columns can mean something other than their names say.</summary>
internal enum FileFault
{
    /// <summary>Phases follow exp(-j omega t), or re and im are exchanged.</summary>
    Conjugated,
    PhaseInRadians,

    /// <summary>The decibels are 10 log10 of an amplitude.</summary>
    DecibelsHalved,

    /// <summary>The decibels are 20 log10 of a power.</summary>
    DecibelsDoubled,

    /// <summary>A column of decibels holds plain magnitudes.</summary>
    MagnitudeNotInDecibels,
    AnglesInRadians,

    /// <summary>Theta is measured from the surface's plane.</summary>
    ThetaFromPlane,
    ThetaAndPhiExchanged,

    /// <summary>The columns for theta and phi hold azimuth and elevation.</summary>
    AzimuthAndElevation,

    /// <summary>Readings stand beside the pattern of another row.</summary>
    OutOfStep,
}
