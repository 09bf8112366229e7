using System.Globalization;
using System.Text;

namespace Hil.Core.Input;

/// <summary>Escapes text from a user or a device, so that it is safe in a message or a CSV cell.</summary>
internal static class UserText
{
    private const int MaxQuotedCharacters = 80;

    /// <summary>The text on one line, with control characters spelled out.</summary>
    public static string OneLine(string text)
    {
        var line = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            if (char.IsControl(c))
            {
                line.Append(CultureInfo.InvariantCulture, $"\\x{(int)c:X2}");
            }
            else
            {
                line.Append(c);
            }
        }

        return line.ToString();
    }

    /// <summary>The text in quotes, short enough for a message.</summary>
    public static string Quote(string text)
    {
        var shortened = text.Length > MaxQuotedCharacters ? text[..MaxQuotedCharacters] + "..." : text;
        return $"\"{OneLine(shortened)}\"";
    }
}
