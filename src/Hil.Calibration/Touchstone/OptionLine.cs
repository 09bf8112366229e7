using System.Globalization;
using System.Numerics;
using Hil.Core.Input;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// The option line of a Touchstone file, which starts with #. Its words may come in any order, and those left out take
/// the standard's defaults.
/// </summary>
internal sealed record OptionLine(double Hertz = 1e9, string Parameter = "S", string Format = "MA")
{
    /// <summary>The reference resistance in ohms: one for all ports, or one for each.</summary>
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
                "R" => options with { Resistances = ParseResistances(words[(i + 1)..], error) },
                _ => throw error(
                    $"the option line holds {UserText.Quote(words[i])}; "
                        + "it may hold a frequency unit, S, Y or Z, MA, DB or RI, and R with a number"
                ),
            };
            i += word == "R" ? options.Resistances.Length : 0;
        }

        return options;
    }

    /// <summary>The value of a pair of numbers in this line's format.</summary>
    public Complex ToComplex(double first, double second) =>
        Format switch
        {
            "RI" => new Complex(first, second),
            "DB" => AnalyserSweep.FromPolar(Math.Pow(10, first / 20), second),
            _ => AnalyserSweep.FromPolar(first, second),
        };

    private static double[] ParseResistances(string[] words, Func<string, InputException> error)
    {
        var values = words
            .Select(word =>
                double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var ohms) ? ohms : 0
            )
            .TakeWhile(ohms => ohms is > 0 and < double.MaxValue)
            .ToArray();
        if (values.Length > 0)
        {
            return values;
        }

        if (words is [var first, ..] && first.Contains('j', StringComparison.OrdinalIgnoreCase))
        {
            throw error($"the reference impedance {UserText.Quote(first)} is complex; renormalise to a real one");
        }

        throw error("R must be followed by a positive resistance");
    }
}
