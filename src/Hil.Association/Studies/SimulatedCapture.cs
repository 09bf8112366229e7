using Hil.Association.Estimation;
using Hil.Core.Kernels;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Association.Studies;

/// <summary>
/// Turns a true output into what an IQ receiver would read: an unknown phase is added, and the pilots' noise.
/// </summary>
internal static class SimulatedCapture
{
    /// <param name="pilotWatts">The number of pilots times a stream's mean transmit power.</param>
    public static ChannelReading Of(Pattern pattern, Sounding truth, double pilotWatts, Random random)
    {
        var phasor = ComplexMath.Phasor(random.NextUniform(0, Math.Tau));
        var variance = truth.NoiseWatts / pilotWatts;
        var channels = Array.ConvertAll(truth.Values, channel =>
            (channel * phasor) + random.NextComplexGaussian(variance)
        );
        return new ChannelReading(pattern, channels, variance);
    }
}
