namespace Hil.Bench.Store;

/// <summary>The size of all chunks that one AP has under one <see cref="Store.Phase"/> of a run.</summary>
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
