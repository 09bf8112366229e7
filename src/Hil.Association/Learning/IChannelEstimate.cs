using System.Numerics;

namespace Hil.Association.Learning;

/// <summary>What one AP's readings say of its channel, and how sure that is.</summary>
internal interface IChannelEstimate
{
    /// <summary>What joint design works on, for patterns that must serve these moments.</summary>
    ApState State(IReadOnlyList<TimeSpan> moments);

    /// <summary>Gives, at each call, channels that the drives could well meet: by moment, then stream.</summary>
    Func<Random, Complex[][]> Sampler(ReadOnlySpan<double> drives, IReadOnlyList<TimeSpan> moments);

    /// <summary>The power of all streams that element weights would pick up, on average.</summary>
    double Power(Complex[] weights);
}
