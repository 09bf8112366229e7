using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Controllers;

/// <summary>What a controller drives and how fast.</summary>
/// <param name="Levels">2 for PIN diodes, up to 65,536 for a DAC.</param>
public sealed record ControllerCapabilities(int Rows, int Columns, int Levels)
{
    /// <summary>The rows times the columns.</summary>
    public int ElementCount => Rows * Columns;

    /// <summary>The highest level that the bias limit allows.</summary>
    public int HighestLevel { get; init; } = Levels - 1;

    /// <summary>The bias at the top level; zero when the board does not say.</summary>
    public ElectricPotential FullScale { get; init; }

    /// <summary>How many patterns the list memory holds; 0 without one.</summary>
    public int ListCapacity { get; init; }

    /// <summary>The wait after each latch that is now in force.</summary>
    public TimeSpan Settling { get; init; }

    /// <summary>How long every change of pattern takes under the slew limit.</summary>
    public TimeSpan Ramp { get; init; }

    /// <summary>
    /// False where <see cref="ISurfaceController.ReadBackAsync"/> only repeats what was last applied.
    /// </summary>
    public bool CanReadBack { get; init; } = true;

    /// <summary>
    /// What is not guaranteed with this board, as a sentence that follows its name. Each run warns of it once.
    /// </summary>
    public string? Caveat { get; init; }

    /// <summary>The time that the board needs to shift a pattern out.</summary>
    public TimeSpan ShortestDwell { get; init; }

    /// <summary>How far the board's timer may be off, as a fraction.</summary>
    public double ClockTolerance { get; init; }

    /// <summary>The bytes that one pattern takes on the link; null where they are those of our own protocol.</summary>
    internal int? FrameLength { get; init; }

    /// <summary>Refuses a pattern of the wrong size, or with a level above <see cref="HighestLevel"/>.</summary>
    internal void Check(string device, Pattern pattern)
    {
        if (pattern.Count != ElementCount)
        {
            throw new InputException(
                Invariant($"{device}: the pattern has {pattern.Count} elements; ")
                    + Invariant($"the surface has {ElementCount} ({Rows} rows of {Columns}).")
            );
        }

        var element = pattern.Levels.IndexOfAnyExceptInRange((ushort)0, (ushort)HighestLevel);
        if (element >= 0)
        {
            var bound = HighestLevel < Levels - 1 ? "the bias limit allows" : "the surface has";
            throw new InputException(
                Invariant(
                    $"{device}: element {element} is at level {pattern[element]}; {bound} levels 0 to {HighestLevel}."
                )
            );
        }
    }
}
