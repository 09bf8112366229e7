using System.Numerics;
using Hil.Core.Channels;

namespace Hil.Drivers.Receivers;

/// <summary>An instrument at the surface's feed: a network analyser, a signal analyser or a power sensor.</summary>
public interface IReceiver : IDevice
{
    ReceiverCapabilities Capabilities { get; }

    /// <summary>
    /// Must come before the first reading. A network analyser's source goes on, and again at the first reading after
    /// making safe.
    /// </summary>
    Task ConfigureAsync(ReceiverSettings settings, CancellationToken cancellationToken);

    /// <summary>
    /// One fresh reading. A network analyser gives S21, or the parameter chosen. Every other receiver gives the square
    /// root of the power in watts, with no imaginary part unless its coherence is <see cref="Coherence.Throughout"/>.
    /// See also <see cref="ReceiverCapabilities.ReadsFullScale"/>.
    /// </summary>
    Task<Complex> ReadAsync(CancellationToken cancellationToken);
}
