using System.Numerics;

namespace Hil.Calibration.Steering;

/// <summary>A direction at which a pattern search evaluates the reading: a beam, a null or a sidelobe.</summary>
/// <param name="Incident">h: its wave at each element, with its gain and any fixed coupling.</param>
internal readonly record struct SteeringTarget(Complex[] Incident, Complex Leakage);
