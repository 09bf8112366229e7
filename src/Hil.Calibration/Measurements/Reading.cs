using System.Numerics;
using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Measurements;

/// <summary>What the receiver gave for one pattern and one source direction.</summary>
/// <param name="Value">In any unit. The square of its magnitude is taken as milliwatts where a power is shown.</param>
public sealed record Reading(Pattern Pattern, Direction Direction, Complex Value)
{
    internal const double NearestSource = 0.01;
    internal const double FarthestSource = 1e4;

    /// <summary>From the table's pivot to the source. Null when it is not known, or as good as infinite.</summary>
    public Length? Distance { get; init; }

    /// <summary>Null for the surface's own frequency.</summary>
    public Frequency? Frequency { get; init; }

    /// <summary>Readings share a phase reference only within a group.</summary>
    public int PhaseGroup { get; init; }
}
