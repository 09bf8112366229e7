using System.Numerics;
using Hil.Bench.Store;

namespace Hil.Bench.Soundings;

/// <summary>What an AP measured of every stream under one pattern.</summary>
/// <param name="Data">The received QPSK data. Only an IQ receiver gives it, and it is not stored.</param>
internal sealed record Capture(Chunk Chunk, Complex[]? Data = null);
