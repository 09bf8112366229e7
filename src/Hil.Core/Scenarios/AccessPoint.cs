using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Core.Scenarios;

/// <summary>A surface with one RF chain.</summary>
/// <param name="NoisePower">sigma^2: the thermal noise at each element.</param>
public sealed record AccessPoint(Position Position, Surface Surface, Power NoisePower)
{
    /// <summary>Default: facing down. Nothing is heard from behind.</summary>
    public Orientation Orientation { get; init; } = Orientation.Down;
}
