using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers;

/// <summary>A list controller that joins a command to an upload, so that it costs no round trip of its own.</summary>
internal interface ICombinedUploadController : IListController
{
    /// <summary>
    /// Uploads, and gives the status of the running list as it was when the last pattern had arrived.
    /// </summary>
    Task<(StoredList List, ListStatus Status)> UploadAndReadStatusAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        CancellationToken cancellationToken
    );

    /// <summary>
    /// Completes a list and starts it. Like <see cref="IListController.RunListAsync"/> it is never retried.
    /// </summary>
    /// <param name="stored">How many of the patterns are in their places already. Fewer than all.</param>
    Task UploadAndRunAsync(
        int first,
        IReadOnlyList<Pattern> patterns,
        int stored,
        ListStepping stepping,
        CancellationToken cancellationToken
    );
}
