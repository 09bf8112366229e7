using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Plans;

/// <summary>An endless supply of patterns, in sets that each determine every element.</summary>
internal sealed class CodeBook(int elements, int topLevel, PatternCode code, int seed)
{
    private readonly HadamardMatrix _hadamard = new(elements + 1);

    public int SetSize =>
        code == PatternCode.Single ? elements + Spare : _hadamard.Order + Spare + (topLevel > 1 ? _hadamard.Order : 0);

    // Patterns beyond the code itself. They check the fit, and their varied fill tells receiver noise from element
    // noise.
    private int Spare => Math.Max(12, elements / 12);

    public static Pattern RandomPattern(int elements, int topLevel, Random random) =>
        Build(elements, _ => random.Next(topLevel + 1));

    public IEnumerable<Pattern> Patterns()
    {
        for (var set = 0; ; set++)
        {
            var random = SeededRandom.Create(seed, "calibration code", set);
            var patterns = (code == PatternCode.Single ? OneAtATime(random) : Coded(random)).ToArray();
            // In a random order, what is left of a drift looks like noise instead of like an element.
            random.Shuffle(patterns);
            foreach (var pattern in patterns)
            {
                yield return pattern;
            }
        }
    }

    /// <summary>
    /// Patterns with 15 to 85% of the elements on, which loaded coupling needs. Some repeat an earlier one, which tells
    /// noise from misfit.
    /// </summary>
    /// <param name="visit">Another number gives other patterns.</param>
    public Pattern[] VariedFill(int count, int visit)
    {
        const int RepeatEvery = 12;
        var random = SeededRandom.Create(seed, "varied fill", visit);
        var patterns = new Pattern[count];
        for (var i = 0; i < count; i++)
        {
            var fill = random.NextUniform(0.15, 0.85);
            var isRepeat = i % RepeatEvery == RepeatEvery - 1;
            patterns[i] = isRepeat
                ? patterns[i + 1 - RepeatEvery]
                : Build(elements, _ => random.NextDouble() < fill ? random.Next(topLevel) + 1 : 0);
        }

        return patterns;
    }

    private static Pattern Build(int elements, Func<int, int> level) =>
        new([.. Enumerable.Range(0, elements).Select(n => (ushort)level(n))]);

    private IEnumerable<Pattern> OneAtATime(Random random) =>
        Enumerable
            .Range(0, SetSize)
            .Select(row =>
            {
                var (on, level) =
                    row < elements ? (row, topLevel) : (random.Next(elements), row % 2 * random.Next(topLevel));
                return Build(elements, n => n == on ? level : 0);
            });

    private IEnumerable<Pattern> Coded(Random random)
    {
        // Choosing and inverting columns at random keeps them orthogonal, and makes every set a new one.
        var columns = Enumerable.Range(1, _hadamard.Order - 1).ToArray();
        random.Shuffle(columns);
        var inverted = random.GetItems([false, true], elements);
        for (var row = 0; row < SetSize; row++)
        {
            var fill = (SetSize - row - 0.5) / Spare;
            yield return fill < 1 ? Build(elements, _ => random.NextDouble() < fill ? random.Next(topLevel) + 1 : 0)
            : code == PatternCode.Hadamard && row < _hadamard.Order
                ? Build(elements, n => _hadamard.IsPlus(row, columns[n]) != inverted[n] ? topLevel : 0)
            : RandomPattern(elements, topLevel, random);
        }
    }
}
