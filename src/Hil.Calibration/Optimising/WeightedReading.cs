using System.Numerics;

namespace Hil.Calibration.Optimising;

/// <summary>A pattern's mean reading at one port.</summary>
/// <param name="Weight">One over the standard deviation of each real number in it.</param>
internal readonly record struct WeightedReading(byte[] Pattern, Complex Value, double Weight);
