namespace Hil.Drivers.Receivers;

/// <summary>Whether a network analyser corrects its readings.</summary>
internal enum ErrorCorrection
{
    /// <summary>It cannot be asked.</summary>
    Unknown,
    Off,
    On,
    Interpolated,
}
