namespace Hil.Drivers.Receivers;

/// <summary>A receiver's settings after they have passed the limits, in the units that are sent to it.</summary>
/// <param name="Hertz">The frequency.</param>
/// <param name="Bandwidth">The IF or resolution bandwidth, in hertz.</param>
/// <param name="Dbm">The source's power; 0 for a receiver without a source.</param>
/// <param name="SampleRate">In samples a second.</param>
internal sealed record Tuning(double Hertz, double Bandwidth, double Dbm, double SampleRate);
