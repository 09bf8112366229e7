using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers;

/// <summary>The board that sets a surface's elements. Its safe state is level 0 everywhere.</summary>
public interface ISurfaceController : IDevice
{
    /// <summary>What it drives, within the limits and with the settling time now in force.</summary>
    ControllerCapabilities Capabilities { get; }

    /// <summary>Returns once the pattern is latched and has settled.</summary>
    Task ApplyAsync(Pattern pattern, CancellationToken cancellationToken);

    /// <summary>The pattern that the controller holds now.</summary>
    Task<Pattern> ReadBackAsync(CancellationToken cancellationToken);

    /// <summary>
    /// Whether the pattern last applied has stayed latched ever since. False after a reset, a watchdog trip or a list:
    /// a reading taken meanwhile must be thrown away.
    /// </summary>
    Task<bool> ConfirmAsync(CancellationToken cancellationToken);

    /// <summary>
    /// Replaces the board's own figure for the wait after each latch, with a measured one for example. At most 10 s.
    /// </summary>
    Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken);
}
