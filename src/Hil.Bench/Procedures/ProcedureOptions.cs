using System.Globalization;
using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures;

/// <summary>
/// The values that a run was given. Each method gives null, or no values, for an option that was left out, and throws
/// an <see cref="InputException"/> for text that is not allowed.
/// </summary>
public sealed class ProcedureOptions(IReadOnlyDictionary<string, string> values)
{
    private const int MostValues = 100_000;

    // A range keeps its last value if rounding leaves it short by less than this share of a step.
    private const double StepTolerance = 1e-9;
    private const int Decimals = 9;

    /// <summary>As it was typed.</summary>
    public string? Text(string name) => values.GetValueOrDefault(name);

    /// <summary>A whole number within the limits.</summary>
    public int? WholeNumber(string name, int min, int max)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        if (!int.TryParse(text, CultureInfo.InvariantCulture, out var number) || number < min || number > max)
        {
            throw Refuse(name, Invariant($"a whole number from {min} to {max}"));
        }

        return number;
    }

    /// <summary>A member of an enumeration, written in small letters with hyphens.</summary>
    public T? Choice<T>(string name)
        where T : struct, Enum
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        var members = EnumWords.Members<T>();
        if (!members.TryGetValue(text, out var member))
        {
            throw Refuse(name, "one of " + string.Join(", ", members.Keys));
        }

        return member;
    }

    /// <summary>
    /// Numbers within the limits: a list such as <c>0,15,40</c>, ranges such as <c>-60:60:2</c>, or both.
    /// </summary>
    public IReadOnlyList<double> Numbers(string name, double min, double max) => Read(name, Dimension.Plain, min, max);

    /// <summary>As <see cref="Numbers"/>, each with or without a unit, such as <c>11GHz:13GHz:50MHz</c>.</summary>
    public IReadOnlyList<Frequency> Frequencies(string name) =>
        [.. Read(name, Dimension.Frequency, 1e6, 1e13).Select(hertz => Frequency.FromHertz(hertz))];

    internal IReadOnlyList<double> Read(string name, Dimension dimension, double min, double max)
    {
        var numbers = new List<double>();
        foreach (var item in Text(name)?.Split(',') ?? [])
        {
            var (first, last, step) = ReadRange(name, item, dimension, min, max);
            var count = Math.Floor(((last - first) / step) + StepTolerance) + 1;
            if (numbers.Count + count > MostValues)
            {
                throw Refuse(name, Invariant($"at most {MostValues} values"));
            }

            // Rounding keeps 0.30000000000000004 out of the files, and adding 0 turns -0 into 0.
            numbers.AddRange(
                Enumerable.Range(0, (int)count).Select(i => Math.Round(first + (i * step), Decimals) + 0.0)
            );
        }

        return numbers;
    }

    internal InputException Refuse(string name, string allowed) =>
        new($"{name} is {UserText.Quote(Text(name) ?? "")}; it must be {allowed}.");

    /// <summary>
    /// Reads a single value or FROM:TO:STEP. The step gets the sign that leads from the first value to the last.
    /// </summary>
    private (double First, double Last, double Step) ReadRange(
        string name,
        string item,
        Dimension dimension,
        double min,
        double max
    )
    {
        // Text that is no number becomes NaN, which fails every comparison below.
        var parts = item.Split(':')
            .Select(part => dimension.TryParse(part, out var number) ? number : double.NaN)
            .ToArray();
        var (first, last, step) = parts switch
        {
            [var one] => (one, one, 1),
            [var from, var to, var by] => (from, to, Math.CopySign(by, to - from)),
            _ => (double.NaN, double.NaN, 1),
        };
        var isRange = Math.Abs(step) > 0 && !RangeOrder.IsMatlabs(parts);
        var isWithinLimits = Math.Min(first, last) >= min && Math.Max(first, last) <= max;
        if (!isRange || !isWithinLimits)
        {
            var limits = Invariant($"from {min:G4} to {max:G4} {dimension.BaseUnit}").TrimEnd();
            throw Refuse(
                name,
                $"{limits}: a value, values with commas between them, or FROM:TO:STEP with the step last"
            );
        }

        return (first, last, step);
    }
}
