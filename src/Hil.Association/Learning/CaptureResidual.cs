using System.Numerics;
using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Learning;

/// <summary>How far one capture is from what was expected of it.</summary>
/// <param name="Excess">The power of the difference, beyond what noise accounts for.</param>
/// <param name="Power">The power of the capture.</param>
internal readonly record struct CaptureResidual(double Excess, double Power)
{
    /// <summary>Noise is allowed this many times its mean, since few streams estimate it coarsely.</summary>
    private const double NoiseAllowance = 3;

    public double Share => Power > 0 ? Excess / Power : 0;

    /// <summary>A phase common to all streams is left out, since no rate depends on it.</summary>
    /// <param name="expectedVariance">The mean square error of each expected channel.</param>
    public static CaptureResidual Of(
        ChannelReading reading,
        IReadOnlyList<Complex> expected,
        double expectedVariance,
        Coherence coherence
    )
    {
        Complex[] seen = [.. reading.Channels];
        Complex[] wanted = [.. expected];
        var overlap =
            coherence == Coherence.PowerOnly
                ? seen.Zip(wanted, (a, b) => a.Magnitude * b.Magnitude).Sum()
                : ComplexSpans.Inner(wanted, seen).Magnitude;
        var power = ComplexSpans.Inner(seen, seen).Real;
        var difference = power + ComplexSpans.Inner(wanted, wanted).Real - (2 * overlap);
        var noise = NoiseAllowance * seen.Length * (reading.Variance + expectedVariance);
        return new CaptureResidual(Math.Max(0, difference - noise), power);
    }
}
