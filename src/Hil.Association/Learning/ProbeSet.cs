using Hil.Association.Estimation;
using Hil.Core.Channels;

namespace Hil.Association.Learning;

/// <summary>One AP's probes at the start of one interval.</summary>
/// <param name="State">The surface, its noise and the soundings for the scores. It has no arrivals yet.</param>
/// <param name="Readings">In the order taken, each under another pattern.</param>
internal sealed record ProbeSet(ApState State, IReadOnlyList<ChannelReading> Readings, Coherence Coherence)
{
    /// <summary>The first pattern once more, after the others. It shows whether the channel stands still.</summary>
    public ChannelReading? Repeat { get; init; }

    public TimeSpan Time => Readings[0].Time;
}
