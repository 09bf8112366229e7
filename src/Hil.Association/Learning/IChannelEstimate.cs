using System.Numerics;

namespace Hil.Association.Learning;

/// <summary>
/// An estimate of one AP's channel, with its uncertainty, on which patterns are designed and rates forecast.
/// </summary>
internal interface IChannelEstimate
{
    /// <summary>What joint design works on, for patterns that must serve these moments.</summary>
    ApState State(IReadOnlyList<TimeSpan> moments);

    /// <summary>
    /// A function that draws plausible effective channels under these drives: by moment, then stream.
    /// </summary>
    Func<Random, Complex[][]> Sampler(ReadOnlySpan<double> drives, IReadOnlyList<TimeSpan> moments);

    /// <summary>The power of all streams that element weights would pick up, on average.</summary>
    double Power(Complex[] weights);
}
