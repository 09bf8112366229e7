using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers;

/// <summary>
/// A controller that can latch several patterns under one confirmation, which saves bytes on a slow line.
/// </summary>
internal interface IBatchConfirmingController : IConfirmingController
{
    /// <summary>
    /// Latches a pattern and waits until it has settled. Until the next confirmation, which then covers every pattern
    /// since the last one, no reading may be trusted. False if it failed.
    /// </summary>
    Task<bool> TryApplyUnconfirmedAsync(Pattern pattern, CancellationToken cancellationToken);
}
