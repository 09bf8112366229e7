using System.Numerics;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Measurements;

/// <summary>What the receiver gave for one pattern and one source direction.</summary>
/// <param name="Value">
/// The complex reading, in any unit. The square of its magnitude is taken as milliwatts where a power is shown.
/// </param>
public sealed record Reading(Pattern Pattern, Direction Direction, Complex Value)
{
    internal const double NearestSource = 0.01;
    internal const double FarthestSource = 1e4;

    /// <summary>
    /// The distance from the table's pivot to the source. Null when it is not known, or as good as infinite.
    /// </summary>
    public Length? Distance { get; init; }

    /// <summary>The frequency of the reading. Null for the surface's own.</summary>
    public Frequency? Frequency { get; init; }

    /// <summary>The reading's phase group. Readings share a phase reference only within a group.</summary>
    public int PhaseGroup { get; init; }
}
