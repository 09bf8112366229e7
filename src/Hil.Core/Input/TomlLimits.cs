using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>
/// Refuses keys and nesting that no real file has, before they are parsed. Every value keeps its whole path, so their
/// cost grows with the square of the file's size.
/// </summary>
internal static class TomlLimits
{
    public const int MaxKeyCharacters = 100;
    public const int MaxDepth = 12;

    public static void Check(string text, string source)
    {
        var depth = 0;
        var isInValue = false;
        var wordStart = 0;
        for (var i = 0; i < text.Length; i++)
        {
            var character = text[i];
            if (character is '"' or '\'' or '#')
            {
                i = EndOfStringOrComment(text, i);
                continue;
            }

            var endsKey = character == '=' || (character == ']' && !isInValue);
            if (endsKey && text.AsSpan(wordStart..i).Trim() is { Length: > MaxKeyCharacters } key)
            {
                throw new InputException(
                    Invariant($"{Place(text, i, source)}: the key {UserText.Quote(key.ToString())} ")
                        + Invariant($"has {key.Length} characters; at most {MaxKeyCharacters} are allowed.")
                );
            }

            if (character is '[' or '{')
            {
                depth++;
            }
            else if (character is ']' or '}' && depth > 0)
            {
                depth--;
            }

            if (depth > MaxDepth)
            {
                throw new InputException(
                    Invariant($"{Place(text, i, source)}: more than {MaxDepth} lists or ")
                        + "tables are open inside each other; look for a missing ] or }."
                );
            }

            var endsValue = character == '\n' && depth == 0;
            isInValue = character == '=' || (isInValue && !endsValue);
            if (character is '[' or ']' or '{' or '}' or ',' or '=' or '\n')
            {
                wordStart = i + 1;
            }
        }
    }

    private static string Place(string text, int index, string source) =>
        Invariant($"{source}, line {text.AsSpan(0, index).Count('\n') + 1}");

    // The last character of the string or comment that starts here. One that is not closed ends with its line.
    private static int EndOfStringOrComment(string text, int start)
    {
        var opening = text[start];
        var isMultiline = opening != '#' && text.AsSpan(start).StartsWith([opening, opening, opening]);
        var quotes = isMultiline ? 3 : 1;
        for (var i = start + quotes; i < text.Length; i++)
        {
            if (text[i] == '\n' && !isMultiline)
            {
                return i - 1;
            }

            if (text[i] == '\\' && opening == '"')
            {
                i++;
            }
            else if (opening != '#' && text[i] == opening && (!isMultiline || RunLength(text, i) >= quotes))
            {
                // A string of several lines may end in quotes of its own.
                return isMultiline ? i + RunLength(text, i) - 1 : i;
            }
        }

        return text.Length - 1;
    }

    /// <summary>How many times in a row the character at this index occurs.</summary>
    private static int RunLength(string text, int start)
    {
        var length = text.AsSpan(start).IndexOfAnyExcept(text[start]);
        return length >= 0 ? length : text.Length - start;
    }
}
