using Hil.Core.Surfaces;

namespace Hil.Drivers.Controllers;

/// <summary>
/// A controller that saves a round trip for each reading by confirming one pattern as it applies the next.
/// </summary>
internal interface IConfirmingController : ISurfaceController
{
    /// <summary>Applies, and tells whether the pattern before had stayed latched until now.</summary>
    Task<bool> ConfirmAndApplyAsync(Pattern pattern, CancellationToken cancellationToken);
}
