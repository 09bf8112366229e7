namespace Hil.SimulatedDevices.Scpi;

/// <summary>The forms of a keyword that is written as in a manual: <c>FREQuency</c> is FREQ or FREQUENCY.</summary>
internal static class ScpiKeyword
{
    private static readonly char[] Digits = [.. "0123456789"];

    /// <summary>Whether the word is the short form or the long form of the keyword, and nothing between.</summary>
    public static bool Matches(ReadOnlySpan<char> word, string keyword) =>
        word.Equals(keyword, StringComparison.OrdinalIgnoreCase)
        || word.Equals(ShortForm(keyword), StringComparison.OrdinalIgnoreCase);

    /// <summary>The keyword without its small letters.</summary>
    public static string ShortForm(string keyword) => string.Concat(keyword.Where(c => !char.IsLower(c)));

    /// <summary>The word without the number at its end.</summary>
    public static string WithoutSuffix(string word) => word.TrimEnd(Digits);

    /// <summary>The short form of the keyword that the word matches. Any other word is an illegal value.</summary>
    public static string Choose(string word, params string[] keywords)
    {
        var chosen = Array.Find(keywords, keyword => Matches(word, keyword));
        return ShortForm(chosen ?? throw new ScpiException(ScpiError.IllegalValue));
    }
}
