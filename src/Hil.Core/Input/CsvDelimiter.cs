namespace Hil.Core.Input;

/// <summary>Finds the delimiter of a CSV file from its first lines.</summary>
internal static class CsvDelimiter
{
    private const int SampledLines = 40;

    /// <summary>Excel's way to state the delimiter, on the first line.</summary>
    private const string Declaration = "sep=";

    /// <summary>In order of preference. A comma comes late because it may be a decimal mark.</summary>
    private const string Candidates = "\t;|, ";

    /// <summary>
    /// The delimiter that is declared, or else the first candidate that most lines hold, or else a comma.
    /// </summary>
    public static char Detect(string text)
    {
        var lines = FirstLines(text);
        if (lines.Count > 0 && Declared(lines[0]) is { } declared)
        {
            return declared;
        }

        // A title may hold anything, so lines of numbers decide where there are any.
        var numericLines = lines.FindAll(line => line.Count(char.IsAsciiDigit) > line.Count(char.IsLetter));
        var sample = numericLines.Count > 0 ? numericLines : lines;
        bool IsInMostLines(char candidate) =>
            2 * sample.Count(line => line.Contains(candidate, StringComparison.Ordinal)) > sample.Count;
        return Candidates.FirstOrDefault(IsInMostLines, ',');
    }

    /// <summary>Without empty lines and comments.</summary>
    private static List<string> FirstLines(string text)
    {
        var lines = new List<string>();
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (line.TrimStart() is [not '#', ..] && lines.Count < SampledLines)
            {
                lines.Add(line.Trim(' ').ToString());
            }
        }

        return lines;
    }

    private static char? Declared(string line)
    {
        var isDeclaration =
            line.Length == Declaration.Length + 1 && line.StartsWith(Declaration, StringComparison.OrdinalIgnoreCase);
        return isDeclaration && (line[^1] is '\t' or ';' or '|' or ',') ? line[^1] : null;
    }
}
