using Hil.Core.Randomness;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Plans;

/// <summary>Generates a calibration's patterns without end, in sets that each determine every element.</summary>
internal sealed class PatternGenerator(int elements, int topLevel, PatternCode code, int seed)
{
    // The constants were chosen by judgement.
    private const int FewestSpare = 12;
    private const int ElementsPerSpare = 12;
    private const double LeastFill = 0.15;
    private const double MostFill = 0.85;

    private readonly HadamardMatrix _hadamard = new(elements + 1);

    public int SetSize =>
        code == PatternCode.Single ? elements + Spare : _hadamard.Order + Spare + (topLevel > 1 ? _hadamard.Order : 0);

    // Patterns beyond the code itself. They check the fit, and their varied fill tells receiver noise from element
    // noise.
    private int Spare => Math.Max(FewestSpare, elements / ElementsPerSpare);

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
            var fill = random.NextUniform(LeastFill, MostFill);
            var isRepeat = i % RepeatEvery == RepeatEvery - 1;
            patterns[i] = isRepeat ? patterns[i + 1 - RepeatEvery] : WithFill(fill, random);
        }

        return patterns;
    }

    private static Pattern Build(int elements, Func<int, int> level)
    {
        var levels = new ushort[elements];
        for (var n = 0; n < elements; n++)
        {
            levels[n] = (ushort)level(n);
        }

        return new Pattern(levels);
    }

    private Pattern WithFill(double fill, Random random) =>
        Build(elements, _ => random.NextDouble() < fill ? random.Next(topLevel) + 1 : 0);

    private Pattern WithOneElement(int element, int level) => Build(elements, n => n == element ? level : 0);

    private IEnumerable<Pattern> OneAtATime(Random random)
    {
        for (var element = 0; element < elements; element++)
        {
            yield return WithOneElement(element, topLevel);
        }

        // Every other spare pattern is all off, and the rest have one element at a random level.
        for (var row = elements; row < SetSize; row++)
        {
            var element = random.Next(elements);
            var level = random.Next(topLevel);
            yield return WithOneElement(element, row % 2 == 1 ? level : 0);
        }
    }

    private IEnumerable<Pattern> Coded(Random random)
    {
        // Choosing and inverting columns at random keeps them orthogonal, and makes every set a new one.
        var columns = Enumerable.Range(1, _hadamard.Order - 1).ToArray();
        random.Shuffle(columns);
        var inverted = random.GetItems([false, true], elements);
        for (var row = 0; row < SetSize; row++)
        {
            // The spare patterns come last, and their fill falls evenly from 1 to 0.
            var fill = (SetSize - row - 0.5) / Spare;
            if (fill < 1)
            {
                yield return WithFill(fill, random);
            }
            else if (code == PatternCode.Hadamard && row < _hadamard.Order)
            {
                yield return Build(elements, n => _hadamard.IsPlus(row, columns[n]) != inverted[n] ? topLevel : 0);
            }
            else
            {
                yield return RandomPattern(elements, topLevel, random);
            }
        }
    }
}
