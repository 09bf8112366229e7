using System.Numerics;

namespace Hil.Drivers.Receivers;

/// <summary>A receiver that also records baseband samples.</summary>
public interface IIqReceiver : IReceiver
{
    /// <summary>
    /// One capture of 1 to 4,000,000 samples at the configured rate, scaled so that |sample|^2 is in watts.
    /// </summary>
    Task<Complex[]> CaptureAsync(int samples, CancellationToken cancellationToken);
}
