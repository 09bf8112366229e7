namespace Hil.Core.Input;

/// <summary>Finds the known word that a misspelt one was probably meant to be.</summary>
internal static class Spelling
{
    /// <summary>The known word with the smallest edit distance, or null when there is none.</summary>
    public static string? Nearest(string word, IEnumerable<string> known) =>
        known.MinBy(candidate => Distance(word, candidate));

    /// <summary>Levenshtein distance, ignoring case.</summary>
    public static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 0; i < a.Length; i++)
        {
            var diagonal = row[0];
            row[0]++;
            for (var j = 0; j < b.Length; j++)
            {
                var change = char.ToUpperInvariant(a[i]) == char.ToUpperInvariant(b[j]) ? 0 : 1;
                var bySubstitution = diagonal + change;
                var byInsertionOrDeletion = Math.Min(row[j], row[j + 1]) + 1;
                diagonal = row[j + 1];
                row[j + 1] = Math.Min(bySubstitution, byInsertionOrDeletion);
            }
        }

        return row[^1];
    }
}
