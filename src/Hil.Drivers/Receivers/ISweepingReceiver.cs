using System.Numerics;

namespace Hil.Drivers.Receivers;

/// <summary>A network analyser that steps through frequencies by itself.</summary>
internal interface ISweepingReceiver : IReceiver
{
    /// <summary>
    /// One fresh trace, at the configured power and bandwidth. Later readings are at the configured frequency again.
    /// </summary>
    Task<Complex[]> SweepAsync(FrequencyGrid grid, CancellationToken cancellationToken);
}
