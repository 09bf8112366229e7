namespace Hil.Drivers.Receivers;

/// <summary>
/// The faults that a receiver reports with a reading. The values are the bits of the hardware integrity register, on
/// which Keysight and R&amp;S network analysers agree. Keysight's have no bit for an overload.
/// </summary>
[Flags]
internal enum ReceiverFlags
{
    None = 0,
    Unlocked = 2,
    Unlevelled = 4,
    Overloaded = 8,
}
