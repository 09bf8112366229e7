using Hil.Bench.Store;
using Hil.Core.Surfaces;

namespace Hil.Bench.Soundings;

/// <summary>One way of learning what each stream delivers to an AP.</summary>
internal interface ISounder
{
    bool HasPhase { get; }

    /// <summary>Whatever has to be measured once, before the first interval, with the UAVs silent.</summary>
    Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken);

    /// <summary>One capture for each pattern, in order, each as soon as it is whole.</summary>
    IAsyncEnumerable<Capture> SoundAsync(IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns, TimeSpan time, CancellationToken cancellationToken);
}
