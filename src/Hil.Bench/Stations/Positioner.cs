using Hil.Bench.Files;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using Hil.Drivers;
using Hil.Drivers.Turntables;
using static System.FormattableString;

namespace Hil.Bench.Stations;

/// <summary>
/// Turns a station's surface, within the bench's limits. Without a turntable it accepts every direction and does
/// nothing.
/// </summary>
internal sealed class Positioner(ITurntable? turntable, StationSpec spec, SafetyLimits limits)
{
    /// <summary>
    /// The limits are checked here as well as in the driver, since a plug-in's driver may overlook them.
    /// </summary>
    public bool CanReach(Direction direction)
    {
        if (turntable is null)
        {
            return true;
        }

        var options = spec.Devices[DeviceKind.Turntable].Options with { Axes = turntable.Axes };
        var travel = new TableTravel(options, limits);
        return turntable.CanReach(direction) && travel.AnglesFor(direction) is not null;
    }

    /// <exception cref="InputException">One of the directions is out of reach.</exception>
    public void RequireReach(IEnumerable<Direction> directions)
    {
        foreach (var direction in directions)
        {
            if (!CanReach(direction))
            {
                throw new InputException(
                    Invariant($"{turntable!.Name}: theta = {direction.Theta.Degrees:0.#} deg, ")
                        + Invariant($"phi = {direction.Phi.Degrees:0.#} deg is needed, ")
                        + Invariant($"which its {turntable.Axes} axes cannot reach within [limits].")
                );
            }
        }
    }

    /// <summary>Turns the surface until the source lies in this direction from it.</summary>
    public Task TurnToAsync(Direction direction, CancellationToken cancellationToken)
    {
        RequireReach([direction]);
        return turntable?.MoveToAsync(direction, cancellationToken) ?? Task.CompletedTask;
    }
}
