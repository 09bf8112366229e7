using System.Globalization;
using Hil.Core.Input;

namespace Hil.Drivers.Scpi;

/// <summary>Parses and writes the numbers, strings and identities of SCPI.</summary>
internal static class ScpiText
{
    /// <summary>A decimal number, or one in the forms <c>#H</c>, <c>#Q</c> and <c>#B</c> of IEEE 488.2.</summary>
    public static double Number(string text)
    {
        var digits = text.AsSpan().Trim();
        if (RadixOf(digits) is not { } radix)
        {
            if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            {
                throw Unexpected(text, "a number");
            }

            return DecodeNonFinite(value);
        }

        var sum = 0.0;
        foreach (var digit in digits[2..])
        {
            var digitValue = "0123456789ABCDEF".AsSpan(0, radix).IndexOf(char.ToUpperInvariant(digit));
            if (digitValue < 0)
            {
                throw Unexpected(text, "a number");
            }

            sum = (sum * radix) + digitValue;
        }

        return sum;
    }

    public static double[] Numbers(string text) => Array.ConvertAll(text.Trim().TrimEnd(',').Split(','), Number);

    public static double[] Numbers(string text, int count)
    {
        var values = Numbers(text);
        if (values.Length == count && values.All(double.IsFinite))
        {
            return values;
        }

        throw Unexpected(text, FormattableString.Invariant($"{count} numbers"));
    }

    /// <summary>
    /// SCPI sends 9.91e37 for NaN and 9.9e37 for infinity. This maps them back, also after single precision has rounded
    /// them.
    /// </summary>
    public static double DecodeNonFinite(double value) =>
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

        var fields = line.Split(',', 4, StringSplitOptions.TrimEntries);
        if (fields is not [var maker, var model, var serial, var firmware])
        {
            return null;
        }

        var isPlausible =
            maker.Length > 0 && char.IsAsciiLetter(maker[0]) && model.Length > 0 && !line.Any(char.IsControl);
        return isPlausible ? new DeviceIdentity(maker, model, serial, firmware) : null;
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
        var value = Number(text);
        if (double.IsInteger(value) && Math.Abs(value) <= int.MaxValue)
        {
            return (int)value;
        }

        throw Unexpected(text, "a whole number");
    }

    public static InvalidDataException Unexpected(string reply, string expected) =>
        new($"the reply is {UserText.Quote(reply)}, where {expected} should be");

    private static int? RadixOf(ReadOnlySpan<char> number) =>
        number switch
        {
            ['#', 'H' or 'h', _, ..] => 16,
            ['#', 'Q' or 'q', _, ..] => 8,
            ['#', 'B' or 'b', _, ..] => 2,
            _ => null,
        };
}
