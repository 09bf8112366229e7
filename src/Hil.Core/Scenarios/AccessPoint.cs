using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Core.Scenarios;

/// <summary>A horizontal surface with one RF chain.</summary>
/// <param name="NoisePower">sigma^2: the thermal noise at each element.</param>
public sealed record AccessPoint(Position Position, Surface Surface, Power NoisePower);
