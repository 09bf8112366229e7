using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

/// <summary>Lists numbered things, such as elements or lines, in a message.</summary>
internal static class NumberLists
{
    private const int MostListed = 12;

    public static string Elements(IReadOnlyList<int> elements) => Numbered("element", elements);

    /// <summary>"line 3", "lines 3, 7", or the first dozen and a count.</summary>
    public static string Numbered(string noun, IReadOnlyList<int> numbers)
    {
        var more = numbers.Count > MostListed ? Invariant($" and {numbers.Count - MostListed} more") : "";
        return $"{noun}{(numbers.Count == 1 ? "" : "s")} {string.Join(", ", numbers.Take(MostListed))}{more}";
    }
}
