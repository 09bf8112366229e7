using System.Numerics;

namespace Hil.Calibration.Steering;

/// <summary>
/// A new level for one element. It adds Factor times the element's excitation to each reading, and then scales all but
/// the leakage by SupplyRatio.
/// </summary>
internal readonly record struct LevelChange(int Element, int Level, Complex Factor, Complex SupplyRatio);
