using System.Numerics;

namespace Hil.SimulatedDevices.Physics.Surfaces;

/// <summary>A feed as the elements see it.</summary>
/// <param name="Feeder">From each radiator to the RF chain, while all others are off.</param>
/// <param name="Green">
/// The wave at one radiator for a unit source at another; 1 for a source on an endless line.
/// </param>
internal sealed record LoadedFeed(Complex[] Feeder, Func<int, int, Complex> Green);
