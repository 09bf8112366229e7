using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Surfaces;
using Hil.SimulatedDevices.Physics;

namespace Hil.Drivers.Tests.Rigs;

/// <summary>
/// A noiseless surface on which every pattern has a reading of its own, so that a reading credited to another is seen.
/// </summary>
internal sealed class FingerprintPort : IRadioPort
{
    private Complex _previous;
    private Complex _present;
    private Complex _capturePhase = 1;

    /// <summary>The time constant, in seconds, with which the reading moves after a latch.</summary>
    public double Lag { get; set; } = 1e-9;

    public static Complex Of(Pattern pattern)
    {
        var hash = XxHash64.HashToUInt64(MemoryMarshal.AsBytes(pattern.Levels));
        return Complex.FromPolarCoordinates(1e-3 * (1 + ((uint)hash / 4e9)), (hash >> 32) / 1e8);
    }

    public void Latch(Pattern pattern) => (_previous, _present) = (_present, Of(pattern));

    public Complex Transmission(double hertz, double sourceWatts, double sinceLatch) =>
        sourceWatts > 1e-12 ? At(sinceLatch) : 0;

    public void Receive(
        Span<Complex> samples,
        double centreHertz,
        double sampleRate,
        long firstSample,
        double sinceLatch
    )
    {
        _capturePhase *= firstSample == 0 ? Complex.FromPolarCoordinates(1, 2.4) : 1;
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = _capturePhase * At(sinceLatch + (i / sampleRate));
        }
    }

    private Complex At(double sinceLatch) => _present + ((_previous - _present) * Math.Exp(-sinceLatch / Lag));
}
