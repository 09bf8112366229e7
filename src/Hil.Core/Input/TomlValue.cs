using System.Globalization;
using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>One value of a TOML file. It knows its key and line, so every refusal can name them.</summary>
/// <param name="content">A string, a bool, a double, a <see cref="TomlSection"/> or a list of values.</param>
internal sealed class TomlValue(string source, int line, string key, object content)
{
    public int Line => line;

    public object Content => content;

    public bool IsList => content is List<TomlValue>;

    public bool IsText => content is string;

    /// <summary>A refusal that quotes this value: <paramref name="allowed"/> completes "it must be ...".</summary>
    public InputException Refuse(string allowed) => Error($"is {Seen()}; it must be {allowed}");

    public InputException Error(string problem) => new(Invariant($"{source}, line {line}: {key} {problem}."));

    public string Text() => content as string ?? throw Refuse("text in quotes");

    public bool Flag() => content as bool? ?? throw Refuse("true or false");

    public int Integer(int min, int max)
    {
        if (Numeric() is { } x && x >= min && x <= max && double.IsInteger(x))
        {
            return (int)x;
        }

        throw Refuse(Invariant($"a whole number from {min} to {max}"));
    }

    public double Number(double min, double max)
    {
        if (Numeric() is { } x && x >= min && x <= max)
        {
            return x;
        }

        throw Refuse(Invariant($"a number from {min:G4} to {max:G4}"));
    }

    /// <summary>A bare number in the dimension's base unit, or text with a unit; returned in the base unit.</summary>
    public double Quantity(Dimension dimension, double min, double max)
    {
        var value = content switch
        {
            double x => x,
            string text when dimension.TryParse(text, out var x) => x,
            _ => throw Refuse(dimension.Allowed),
        };
        if (value >= min && value <= max)
        {
            return value;
        }

        throw Refuse(Invariant($"from {min:G4} to {max:G4} {dimension.BaseUnit}"));
    }

    /// <summary>An enum member, written in lower case with hyphens.</summary>
    public T Choice<T>()
        where T : struct, Enum
    {
        var names = EnumWords.Members<T>();
        if (content is not string text || !names.TryGetValue(text.Trim(), out var choice))
        {
            throw Refuse("one of " + string.Join(", ", names.Keys));
        }

        return choice;
    }

    public IReadOnlyList<TomlValue> List(int min, int max, string ofWhat)
    {
        if (content is not List<TomlValue> items || items.Count < min || items.Count > max)
        {
            throw Refuse(
                min == max ? Invariant($"a list of {min} {ofWhat}") : Invariant($"a list of {min} to {max} {ofWhat}")
            );
        }

        return items;
    }

    /// <summary>A list of numbers from 0 to <paramref name="highest"/>, no two alike.</summary>
    public int[] DistinctIntegers(int count, int highest, string ofWhat)
    {
        var seen = new HashSet<int>();
        var numbers = new List<int>();
        foreach (var item in List(count, count, ofWhat))
        {
            var number = item.Integer(0, highest);
            if (!seen.Add(number))
            {
                throw item.Refuse("different from every other in the list");
            }

            numbers.Add(number);
        }

        return [.. numbers];
    }

    public TomlSection Table() => content as TomlSection ?? throw Refuse("a table");

    private double? Numeric() =>
        content switch
        {
            double x => x,
            string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) => x,
            _ => null,
        };

    private string Seen() =>
        content switch
        {
            string text => UserText.Quote(text),
            bool flag => flag ? "true" : "false",
            double x => x.ToString(CultureInfo.InvariantCulture),
            List<TomlValue> items => Invariant($"a list of {items.Count}"),
            _ => "a table",
        };
}
