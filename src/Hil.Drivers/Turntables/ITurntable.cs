using Hil.Core.Surfaces;

namespace Hil.Drivers.Turntables;

/// <summary>Turns a surface so that a fixed source lies in a chosen direction from it.</summary>
public interface ITurntable : IDevice
{
    /// <summary>
    /// 2 for theta and phi. A table of 1 axis reaches phi = 0, and phi = 180 degrees by turning the other way.
    /// </summary>
    int Axes { get; }

    /// <summary>Whether the axes and the travel limits allow the direction.</summary>
    bool CanReach(Direction direction);

    /// <summary>Returns once the table has arrived. Cancelling stops it.</summary>
    Task MoveToAsync(Direction direction, CancellationToken cancellationToken);

    /// <summary>The angles of the axes, so theta may be negative.</summary>
    Task<Direction> ReadPositionAsync(CancellationToken cancellationToken);
}
