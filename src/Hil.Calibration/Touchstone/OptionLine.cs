using System.Globalization;
using System.Numerics;
using Hil.Core.Input;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// The line that starts with #. Its words may come in any order, and those left out take the standard's defaults.
/// </summary>
internal sealed record OptionLine(double Hertz = 1e9, string Parameter = "S", string Format = "MA")
{
    /// <summary>One for all ports, or one for each.</summary>
    public double[] Resistances { get; init; } = [50];

    public static OptionLine Parse(string[] words, Func<string, InputException> error)
    {
        var options = new OptionLine();
        for (var i = 0; i < words.Length; i++)
        {
            var word = words[i].ToUpperInvariant();
            options = word switch
            {
                "HZ"
                or "KHZ"
                or "MHZ"
                or "GHZ"
                or "THZ" when Dimension.Frequency.TryParse("1 " + word, out var hertz) => options with
                {
                    Hertz = hertz,
                },
                "S" or "Y" or "Z" => options with { Parameter = word },
                "G" or "H" => throw error($"the file holds {word} parameters; export S, Y or Z parameters"),
                "MA" or "DB" or "RI" => options with { Format = word },
                "R" => options with { Resistances = Resistance(words[(i + 1)..], error) },
                _ => throw error(
                    $"the option line holds {UserText.Quote(words[i])}; it may hold "
                        + "a frequency unit, S, Y or Z, MA, DB or RI, and R with a number"
                ),
            };
            i += word == "R" ? options.Resistances.Length : 0;
        }

        return options;
    }

    public Complex ToComplex(double first, double second) =>
        Format switch
        {
            "RI" => new Complex(first, second),
            _ => Complex.FromPolarCoordinates(
                Format == "DB" ? Math.Pow(10, first / 20) : first,
                double.DegreesToRadians(second)
            ),
        };

    private static double[] Resistance(string[] words, Func<string, InputException> error)
    {
        var values = words
            .Select(word =>
                double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var ohms) ? ohms : 0
            )
            .TakeWhile(ohms => ohms is > 0 and < double.MaxValue)
            .ToArray();
        if (values.Length <= 0)
        {
            throw error(
                words is [var word, ..] && word.Contains('j', StringComparison.OrdinalIgnoreCase)
                    ? $"the reference impedance {UserText.Quote(word)} is complex; renormalise to a real one"
                    : "R must be followed by a positive resistance"
            );
        }

        return values;
    }
}
