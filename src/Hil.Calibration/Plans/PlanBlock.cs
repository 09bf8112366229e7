using Hil.Core.Surfaces;
using UnitsNet;

namespace Hil.Calibration.Plans;

/// <summary>
/// Patterns to measure in order and at an even pace, at one direction and one frequency: the unit that is stored and
/// resumed.
/// </summary>
/// <param name="Patterns">References included.</param>
/// <param name="References">Where in <paramref name="Patterns"/> the reference pattern stands.</param>
public sealed record PlanBlock(
    Direction Direction,
    Frequency Frequency,
    IReadOnlyList<Pattern> Patterns,
    IReadOnlyList<int> References
)
{
    // Both were chosen by judgement.
    private const int ReferenceSpacing = 16;
    private const int FewestReferences = 4;

    /// <summary>How many patterns fit beside their references in a block of this size.</summary>
    internal static int Capacity(int size) => size - ReferenceCount(size);

    /// <summary>A block that starts and ends with the reference, and repeats it evenly between.</summary>
    internal static PlanBlock Interleave(
        Direction direction,
        Frequency frequency,
        IReadOnlyList<Pattern> patterns,
        Pattern reference
    )
    {
        var count = ReferenceCount(patterns.Count);
        var positions = Enumerable.Range(0, count).Select(i => i + (i * patterns.Count / (count - 1))).ToArray();
        var all = patterns.ToList();
        Array.ForEach(positions, position => all.Insert(position, reference));
        return new PlanBlock(direction, frequency, all, positions);
    }

    private static int ReferenceCount(int patterns) => Math.Max(FewestReferences, 1 + (patterns / ReferenceSpacing));
}
