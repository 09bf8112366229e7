using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Host.CommandLine;

/// <summary>Options whose refusal names the value seen and what is allowed.</summary>
internal static class CheckedOption
{
    /// <summary>A whole number from <paramref name="min"/> to <paramref name="max"/>.</summary>
    public static Option<int?> Count(string name, string description, int min, int max)
    {
        int? Parse(string text)
        {
            var isWhole = int.TryParse(text, CultureInfo.InvariantCulture, out var count);
            return isWhole && count >= min && count <= max ? count : null;
        }

        return Parsed(name, "N", description, Invariant($"a whole number from {min} to {max}"), Parse);
    }

    /// <summary>An option whose text <paramref name="parse"/> reads, or refuses with null.</summary>
    public static Option<T?> Parsed<T>(
        string name,
        string helpName,
        string description,
        string allowed,
        Func<string, T?> parse
    )
        where T : struct
    {
        T? Parse(ArgumentResult result)
        {
            var value = parse(result.Tokens[0].Value);
            if (value is null)
            {
                result.AddError($"{name} is {UserText.Quote(result.Tokens[0].Value)}; it must be {allowed}.");
            }

            return value;
        }

        return new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = Parse,
        };
    }

    /// <summary>A member of an enumeration, by the name that bench files use for it.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = EnumWords.Members<T>();
        var names = string.Join(", ", choices.Keys);
        return Parsed<T>(name, "NAME", $"{description} One of {names}.", "one of " + names, text =>
            choices.TryGetValue(text, out var choice) ? choice : null
        );
    }

    /// <summary>A bare number, or with a dimension also text with a unit.</summary>
    public static Option<double?> Number(
        string name,
        string helpName,
        string description,
        double min,
        double max,
        Dimension? dimension = null
    )
    {
        double? Parse(string text)
        {
            var isNumber = dimension is null
                ? double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                : dimension.TryParse(text, out number);
            return isNumber && number >= min && number <= max ? number : null;
        }

        var allowed = Invariant($"from {min} to {max} {dimension?.BaseUnit}").TrimEnd();
        return Parsed(name, helpName, description, allowed, Parse);
    }
}
