using System.Globalization;
using Hil.Core.Input;

namespace Hil.Drivers.Scpi;

/// <summary>The text forms of SCPI.</summary>
internal static class ScpiText
{
    public static double Number(string text)
    {
        var digits = text.AsSpan().Trim();
        var radix = digits is ['#', var letter, _, ..]
            ? char.ToUpperInvariant(letter) switch
            {
                'H' => 16,
                'Q' => 8,
                'B' => 2,
                _ => 0,
            }
            : 0;
        if (radix == 0)
        {
            if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            {
                throw Unexpected(text, "a number");
            }

            return Special(value);
        }

        var sum = 0.0;
        foreach (var digit in digits[2..])
        {
            if (!("0123456789ABCDEF".AsSpan(0, radix).IndexOf(char.ToUpperInvariant(digit)) is >= 0 and var worth))
            {
                throw Unexpected(text, "a number");
            }

            sum = (sum * radix) + worth;
        }

        return sum;
    }

    public static double[] Numbers(string text) => Array.ConvertAll(text.Trim().TrimEnd(',').Split(','), Number);

    public static double[] Numbers(string text, int count)
    {
        if (Numbers(text) is var values && values.Length == count && values.All(double.IsFinite))
        {
            return values;
        }

        throw Unexpected(text, FormattableString.Invariant($"{count} numbers"));
    }

    /// <summary>Maps the stand-ins for NaN and infinity, which single precision rounds.</summary>
    public static double Special(double value) =>
        Math.Abs(value) switch
        {
            < 9.8e37 => value,
            var size when Math.Abs((size / 9.91e37) - 1) < 1e-6 => double.NaN,
            var size when Math.Abs((size / 9.9e37) - 1) < 1e-6 => value * double.PositiveInfinity,
            _ => value,
        };

    /// <summary>The fields of a reply to <c>*IDN?</c>, or null when the line is not shaped like one.</summary>
    public static DeviceIdentity? Identity(string line)
    {
        // Up to 1.4.1 this server gives its name and nothing else.
        if (line == "LibreVNA-GUI")
        {
            return new DeviceIdentity("LibreVNA", line, "", "");
        }

        return
            line.Split(',', 4, StringSplitOptions.TrimEntries)
                is [[var first, ..] maker, [_, ..] model, var serial, var firmware]
            && char.IsAsciiLetter(first)
            && !line.Any(char.IsControl)
            ? new DeviceIdentity(maker, model, serial, firmware)
            : null;
    }

    /// <summary>The headers of a message's queries.</summary>
    public static List<string> Queries(string message) => new ScpiMessage(message).Queries;

    /// <summary>Any one line of text as a SCPI string.</summary>
    public static string Quoted(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    /// <summary>The comma-separated items of a catalogue, which comes as one string.</summary>
    public static string[] Items(string reply) =>
        reply.Trim('"', '\'').Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static int Integer(string text)
    {
        if (Number(text) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue)
        {
            return (int)value;
        }

        throw Unexpected(text, "a whole number");
    }

    public static InvalidDataException Unexpected(string reply, string expected) =>
        new($"the reply is {UserText.Quote(reply)}, where {expected} should be");
}
