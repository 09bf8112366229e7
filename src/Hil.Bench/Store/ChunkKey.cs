namespace Hil.Bench.Store;

/// <summary>A chunk's place in its run.</summary>
/// <param name="Step">The interval in the loop, the block in a calibration or a measurement.</param>
/// <param name="Index">
/// Which pattern of a probe, sweep or trial, which moment of the data, or which frequency of a measurement; otherwise
/// 0.
/// </param>
public readonly record struct ChunkKey(Phase Phase, int Ap, int Step, int Index = 0);
