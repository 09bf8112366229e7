namespace Hil.Drivers.Controllers;

/// <summary>Patterns in a controller's list memory.</summary>
/// <param name="First">The place of the first, from 0.</param>
/// <param name="Checksum">Whatever lets the driver tell that the memory still holds them.</param>
public sealed record StoredList(int First, int Count, uint Checksum);
