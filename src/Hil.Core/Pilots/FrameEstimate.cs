using System.Numerics;

namespace Hil.Core.Pilots;

/// <summary>
/// The result of demodulating one capture of the pilot frame. Channels and data share one unknown phase.
/// </summary>
/// <param name="Channels">Each stream's received amplitude, transmit power included.</param>
/// <param name="Disturbance">
/// The power in the occupied band that the pilots do not explain: noise and distortion.
/// </param>
/// <param name="Data">The data subcarriers, synchronised.</param>
/// <param name="Delay">In samples, within one frame.</param>
/// <param name="FrequencyOffset">In subcarrier spacings.</param>
internal sealed record FrameEstimate(
    Complex[] Channels,
    double Disturbance,
    Complex[] Data,
    double Delay,
    double FrequencyOffset
);
