using System.Numerics;
using Hil.Association.Estimation;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;

namespace Hil.Association.Learning;

/// <summary>The power by which one capture differs from the channels that were expected of it.</summary>
/// <param name="Excess">The power of the difference, beyond what noise accounts for.</param>
/// <param name="Power">The power of the capture.</param>
internal readonly record struct CaptureResidual(double Excess, double Power)
{
    /// <summary>
    /// Noise is allowed this many times its mean, since few streams estimate it coarsely. Chosen by judgement.
    /// </summary>
    private const double NoiseAllowance = 3;

    public double Share => Power > 0 ? Excess / Power : 0;

    /// <summary>
    /// The least |y - exp(j phi) e|^2 over phi, which is |y|^2 + |e|^2 - 2 |e^H y|, less the noise. The phase that all
    /// streams share is left out, since no rate depends on it.
    /// </summary>
    /// <param name="expectedVariance">The mean square error of each expected channel.</param>
    public static CaptureResidual Of(
        ChannelReading reading,
        IReadOnlyList<Complex> expected,
        double expectedVariance,
        Coherence coherence
    )
    {
        Complex[] measured = [.. reading.Channels];
        Complex[] predicted = [.. expected];
        var overlap =
            coherence == Coherence.PowerOnly
                ? measured.Zip(predicted, (a, b) => a.Magnitude * b.Magnitude).Sum()
                : ComplexSpans.Inner(predicted, measured).Magnitude;
        var power = ComplexSpans.Inner(measured, measured).Real;
        var difference = power + ComplexSpans.Inner(predicted, predicted).Real - (2 * overlap);
        var noise = NoiseAllowance * measured.Length * (reading.Variance + expectedVariance);
        return new CaptureResidual(Math.Max(0, difference - noise), power);
    }
}
