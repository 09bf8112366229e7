using static System.FormattableString;

namespace Hil.Calibration.Diagnosis;

internal static class Wording
{
    private const int MostListed = 12;

    /// <summary>"element 3", "elements 3, 7", or the first dozen and a count.</summary>
    public static string Elements(IReadOnlyList<int> elements) =>
        Invariant(
            $"element{(elements.Count == 1 ? "" : "s")} {string.Join(", ", elements.Take(MostListed))}{(elements.Count > MostListed ? Invariant($" and {elements.Count - MostListed} more") : "")}"
        );
}
