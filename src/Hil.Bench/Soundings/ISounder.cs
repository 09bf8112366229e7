using Hil.Bench.Store;
using Hil.Core.Surfaces;

namespace Hil.Bench.Soundings;

/// <summary>One way of learning what each stream delivers to an AP.</summary>
internal interface ISounder
{
    bool HasPhase { get; }

    /// <summary>Whatever has to be measured once, before the first interval, with the UAVs silent.</summary>
    Task<Chunk?> MeasureBaselineAsync(CancellationToken cancellationToken);

    /// <summary>The power received under each pattern in turn, unchecked and in any unit.</summary>
    Task<double[]> PowersAsync(Pattern[] patterns, CancellationToken cancellationToken);

    /// <summary>How long the UAVs fly while so many patterns are sounded in one go.</summary>
    TimeSpan AirTime(int patterns);

    /// <summary>One capture for each pattern, in order, each as soon as it is whole.</summary>
    IAsyncEnumerable<Capture> SoundAsync(
        IReadOnlyList<(ChunkKey Key, Pattern Pattern)> patterns,
        TimeSpan time,
        CancellationToken cancellationToken
    );
}
