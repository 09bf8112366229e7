using UnitsNet;

namespace Hil.Core.Scenarios;

/// <summary>One UAV antenna, which sends one stream.</summary>
/// <param name="Position">At the start of the flight.</param>
public readonly record struct Antenna(Position Position, Power Power);
