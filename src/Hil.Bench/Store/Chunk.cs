using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using Hil.Drivers.Radios;
using UnitsNet;

namespace Hil.Bench.Store;

/// <summary>
/// Readings that are committed together: one for each pattern, or one for each stream under a single pattern.
/// </summary>
public sealed record Chunk(
    ChunkKey Key,
    IReadOnlyList<Pattern> Patterns,
    IReadOnlyList<Complex> Readings,
    Frequency Frequency
)
{
    /// <summary>Of the source, where all readings share one.</summary>
    public Direction? Direction { get; init; }

    /// <summary>How far the readings' phases can be compared with those of other chunks.</summary>
    public Coherence Coherence { get; init; } = Coherence.Throughout;

    /// <summary>False when the readings are magnitudes.</summary>
    public bool HasPhase => Coherence != Coherence.PowerOnly;

    /// <summary>Noise and distortion measured in the same capture, in the units of a reading squared.</summary>
    public double? Disturbance { get; init; }

    public DateTimeOffset Taken { get; init; }

    /// <summary>The switch port that was chosen in place of the calibration antenna's.</summary>
    public int? Port { get; init; }

    /// <summary>
    /// The chunks from which this one was computed. They are committed with it, and read back on their own.
    /// </summary>
    internal IReadOnlyList<Chunk> Sources { get; init; } = [];

    /// <summary>
    /// The samples behind it, one capture for each pattern, if they are kept. They go to files of their own.
    /// </summary>
    internal IReadOnlyList<RawCapture> RawCaptures { get; init; } = [];

    /// <summary>Whether reading i belongs to stream i rather than to pattern i.</summary>
    public bool IsSounding => Key.Phase.IsSounding();

    public Pattern PatternOf(int reading) => Patterns[IsSounding ? 0 : reading];
}
