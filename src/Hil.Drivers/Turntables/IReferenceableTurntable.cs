using UnitsNet;

namespace Hil.Drivers.Turntables;

/// <summary>A turntable that can regain its position after it has lost it. The <c>grbl</c> driver is one.</summary>
public interface IReferenceableTurntable : ITurntable
{
    /// <summary>Drives the table to its homing switches, whatever the travel limits. Cancelling stops it.</summary>
    /// <exception cref="DeviceException">The table does not home, or homing failed.</exception>
    Task HomeAsync(CancellationToken cancellationToken);

    /// <summary>
    /// States the angles at which the two axes stand now, and moves nothing. A table that homes must have been homed,
    /// and keeps the offset in its board.
    /// </summary>
    Task DeclarePositionAsync(Angle first, Angle second, CancellationToken cancellationToken);

    /// <summary>
    /// Turns the table back to zero if its board would forget the position on the next opening, and its last move
    /// arrived. Call it only when all has gone well: closing a table never moves it.
    /// </summary>
    Task ParkAsync(CancellationToken cancellationToken);
}
