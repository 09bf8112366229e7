using System.Numerics;

namespace Hil.Calibration.Results;

/// <summary>What one direction does to the elements' sum: the reading is Leakage + Gain times that sum.</summary>
internal readonly record struct DirectionTerms(Complex Gain, Complex Leakage);
