using System.Globalization;
using System.Text;

namespace Hil.Core.Input;

/// <summary>Keeps text that a user or a device supplied from being taken for anything else.</summary>
internal static class UserText
{
    /// <summary>The text on one line, with control characters spelled out.</summary>
    public static string OneLine(string text)
    {
        var line = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            _ = char.IsControl(c) ? line.Append(CultureInfo.InvariantCulture, $"\\x{(int)c:X2}") : line.Append(c);
        }

        return line.ToString();
    }

    /// <summary>The text in quotes, short enough for a message.</summary>
    public static string Quote(string text) => $"\"{OneLine(text.Length > 80 ? text[..80] + "..." : text)}\"";

    /// <summary>One CSV cell that a spreadsheet shows as text and never runs as a formula.</summary>
    public static string CsvCell(string text)
    {
        var cell = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return !cell.Any(c => c is ',' or ';' or '"' or '\n' or '\r' or '\t')
            ? cell
            : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
