using Hil.Calibration.Plans;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Bench.Procedures.Sweep;

/// <summary>
/// The patterns of a frequency sweep, in the order measured: all off a few times, each other level on every element,
/// masks at the highest level, and the first few masks at each level between. Equal levels everywhere form no beam, so
/// their sum has nulls of its own. Orthogonal masks show the elements' response without them.
/// </summary>
internal sealed class SweepDesign
{
    public const int OffRepeats = 4;
    public const int MasksAtEachLevel = 8;

    private const int MostLevels = 8;
    private const int MostMasks = 256;

    public SweepDesign(int elementCount, int highestLevel)
    {
        var count = Math.Min(highestLevel, MostLevels);
        Levels =
        [
            .. Enumerable.Range(1, count).Select(step => (ushort)Math.Round((double)highestLevel * step / count)),
        ];
        ElementCount = elementCount;

        // Each element takes one balanced column. Random signs keep those that share a column from adding up.
        var code = new HadamardMatrix(Math.Clamp(elementCount + 1, MasksAtEachLevel, MostMasks));
        var random = SeededRandom.Create(0, "sweep masks");
        var signs = Enumerable.Range(0, elementCount).Select(_ => random.Next(2) == 0).ToArray();
        bool IsOn(int row, int element)
        {
            // Column 0 is all plus, and so is not balanced.
            var column = 1 + (element % (code.Order - 1));
            return code.IsPlus(row, column) == signs[element];
        }

        Pattern Mask(int row, ushort level) =>
            new([.. Enumerable.Range(0, elementCount).Select(element => IsOn(row, element) ? level : (ushort)0)]);
        Masks = code.Order;
        Patterns =
        [
            .. Enumerable.Repeat(Pattern.Uniform(elementCount, 0), OffRepeats),
            .. Levels.Select(level => Pattern.Uniform(elementCount, level)),
            .. Enumerable.Range(0, Masks).Select(row => Mask(row, Levels[^1])),
            .. Levels
                .SkipLast(1)
                .SelectMany(level => Enumerable.Range(0, MasksAtEachLevel).Select(row => Mask(row, level))),
        ];
    }

    public int ElementCount { get; }

    /// <summary>The levels above 0 that are measured, rising.</summary>
    public ushort[] Levels { get; }

    /// <summary>How many masks are measured at the highest level.</summary>
    public int Masks { get; }

    public Pattern[] Patterns { get; }

    /// <summary>The place of the pattern with every element at <c>Levels[index]</c>.</summary>
    public static int UniformAt(int index) => OffRepeats + index;

    /// <summary>The place of the first mask at <c>Levels[index]</c>.</summary>
    public int MasksAt(int index)
    {
        var firstMask = OffRepeats + Levels.Length;
        var isHighest = index == Levels.Length - 1;
        return isHighest ? firstMask : firstMask + Masks + (index * MasksAtEachLevel);
    }
}
