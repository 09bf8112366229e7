namespace Hil.SimulatedDevices.Receivers;

/// <summary>
/// What a receiver knows to be wrong with itself. The values are the bits of a network analyser's register.
/// </summary>
[Flags]
internal enum HardwareConditions
{
    None = 0,
    Unlocked = 2,
    Unlevelled = 4,
    Overloaded = 8,
}
