using Hil.Core.Channels;

namespace Hil.Bench.Store;

/// <summary>How a chunk was measured, as far as that decides the columns of a measurement file.</summary>
/// <param name="Port">The switch port; null for the calibration antenna's.</param>
internal sealed record ChunkConditions(Coherence Coherence, int? Port, bool HasDirection);
