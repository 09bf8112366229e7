using System.Globalization;

namespace Hil.Host.CommandLine;

/// <summary>Reads an option's text that is several numbers, such as <c>20,-10</c> or <c>-60:60:5</c>.</summary>
internal static class NumberList
{
    /// <summary>The numbers, or none if any part is not a finite number.</summary>
    public static double[] Parse(string text, char separator)
    {
        var numbers = Array.ConvertAll(text.Split(separator), ParseOrNaN);
        return numbers.All(double.IsFinite) ? numbers : [];
    }

    private static double ParseOrNaN(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
}
