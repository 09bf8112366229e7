namespace Hil.Drivers.Transports;

/// <summary>The header of a HiSLIP message. What its control code and its parameter mean depends on its type.</summary>
/// <param name="Length">The bytes of the payload that follows.</param>
internal readonly record struct HiSlipHeader(HiSlipType Type, byte Control, uint Parameter, long Length);
