namespace Hil.Drivers.Receivers;

/// <summary>
/// What the numbers in a profiled receiver's trace are: pairs of real and imaginary parts, or powers.
/// </summary>
internal enum ReadingUnit
{
    Complex,
    Dbm,
    Watts,
}
