using System.Numerics;
using Hil.Association.Waves;
using Hil.Core.Randomness;

namespace Hil.Association.Learning;

/// <summary>
/// Draws channels under independent Gaussian errors of the elements' coefficients. All streams and moments share one
/// draw.
/// </summary>
internal static class ElementErrors
{
    /// <summary>Gives, at each call, the channels under one draw of the errors: by moment, then stream.</summary>
    /// <param name="uncertainty">The rms error over the size of a coefficient.</param>
    public static Func<Random, Complex[][]> Sampler(IWaveSet[] moments, Complex[] weights, double uncertainty) =>
        random =>
        {
            var perturbed = Array.ConvertAll(weights, weight =>
                weight * (1 + (uncertainty * random.NextComplexGaussian()))
            );
            return Array.ConvertAll(moments, waves => waves.Channels(perturbed));
        };
}
