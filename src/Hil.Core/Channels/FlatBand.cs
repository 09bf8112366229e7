using Hil.Core.Scenarios;
using MathNet.Numerics.Statistics;
using UnitsNet;

namespace Hil.Core.Channels;

/// <summary>
/// Estimates the coherence bandwidth: how wide a band the channel passes evenly, as every rate assumes.
/// </summary>
internal static class FlatBand
{
    /// <summary>The share of the power by which the band may differ from its centre, on average.</summary>
    private const double Deviation = 0.01;

    /// <summary>For the median stream of up to four APs; null for one ray, or where no delay is known.</summary>
    public static Frequency? Of(Scenario scenario)
    {
        if (scenario.Channel is null)
        {
            return null;
        }

        const int MaxSampledAps = 4;
        var delaySpread = Enumerable
            .Range(0, MaxSampledAps)
            .Select(i => i * scenario.AccessPoints.Count / MaxSampledAps)
            .Distinct()
            .Select(ap => scenario.ChannelAt(ap).At(0))
            .OfType<RaySet>()
            .SelectMany(rays => rays.DelaySpreads())
            .DefaultIfEmpty()
            .Median();

        // At f from the centre a share (2 pi f spread)^2 differs. Its mean over a band B is (pi B spread)^2 / 3.
        const double MinDelaySpread = 1e-12;
        return delaySpread > MinDelaySpread
            ? Frequency.FromHertz(Math.Sqrt(3 * Deviation) / (Math.PI * delaySpread))
            : null;
    }
}
