namespace Hil.Bench.Store;

/// <summary>The size of all chunks of one phase at one AP.</summary>
/// <param name="Bits">Enough for the highest level used.</param>
internal sealed record ChunkGroup(
    Phase Phase,
    int Ap,
    int Chunks,
    long Patterns,
    long Readings,
    int Elements,
    int Bits
);
