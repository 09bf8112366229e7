using System.Numerics;
using Hil.Drivers.Controllers;

namespace Hil.Drivers.Receivers;

/// <summary>
/// A receiver that takes its trigger from a controller, and answers on a second lead. It is used so if its capabilities
/// say <see cref="ReceiverCapabilities.CanFollowList"/>.
/// </summary>
public interface IListReceiver : IReceiver
{
    /// <summary>
    /// What was wrong with its reply when the last list was collected; null if that was not the trouble.
    /// </summary>
    string? BadReply { get; }

    /// <summary>The pace that its present settings allow with that controller.</summary>
    ListPace PaceWith(ControllerCapabilities controller);

    /// <summary>Makes it wait for the triggers of so many patterns.</summary>
    Task ArmAsync(int count, ListPace pace, CancellationToken cancellationToken);

    /// <summary>A reading for each pattern, or null when the instrument did not get them all.</summary>
    Task<Complex[]?> CollectAsync(CancellationToken cancellationToken);
}
