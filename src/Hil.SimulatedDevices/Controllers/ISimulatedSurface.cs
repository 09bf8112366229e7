using Hil.Core.Surfaces;

namespace Hil.SimulatedDevices.Controllers;

/// <summary>The outputs of a simulated controller.</summary>
public interface ISimulatedSurface
{
    /// <summary>Raised at every latch, the safe state's included, before the host hears of it.</summary>
    event Action<Pattern>? Latched;

    /// <summary>The pattern that is latched now.</summary>
    Pattern Pattern { get; }
}
