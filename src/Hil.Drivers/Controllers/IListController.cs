using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers;

/// <summary>
/// A controller that steps through stored patterns, with two trigger leads to a receiver. Its
/// <see cref="ControllerCapabilities.ListCapacity"/> must be above 0.
/// </summary>
public interface IListController : ISurfaceController
{
    /// <summary>What it was opened with. Lists take their clock, logger and timeout from here.</summary>
    DeviceOptions Options { get; }

    /// <summary>
    /// Stores patterns from the place <paramref name="first"/> on, also while a list runs in other places.
    /// </summary>
    Task<StoredList> UploadListAsync(int first, IReadOnlyList<Pattern> patterns, CancellationToken cancellationToken);

    /// <summary>
    /// Starts a list, and returns at once. It must not be retried, since that would trigger the receiver again.
    /// </summary>
    /// <exception cref="DeviceException">It did not start, or the memory no longer holds the list.</exception>
    Task RunListAsync(StoredList list, ListStepping stepping, CancellationToken cancellationToken);

    /// <summary>The counts of the list that was started last.</summary>
    Task<ListStatus> ReadListStatusAsync(CancellationToken cancellationToken);

    /// <summary>Stops the list, if one runs.</summary>
    Task AbortListAsync(CancellationToken cancellationToken);
}
