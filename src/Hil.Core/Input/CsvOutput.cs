using System.Buffers;
using CsvHelper;

namespace Hil.Core.Input;

/// <summary>Writes CSV in the invariant culture, with line feeds.</summary>
internal sealed class CsvOutput(TextWriter writer) : IDisposable
{
    // Spreadsheets in many countries split at semicolons or tabs.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\n\r\t");

    private readonly CsvWriter _csv = CsvWriter.Create(
        writer,
        new CsvWriterOptions { NewLine = "\n" },
        leaveOpen: true
    );

    /// <summary>A row of names.</summary>
    public void Header(IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>
    /// A cell that a spreadsheet shows as text and never runs as a formula. CsvHelper's own guard does not look past
    /// leading spaces.
    /// </summary>
    public void Text(string text)
    {
        var looksLikeFormula = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];
        var quoting = text.AsSpan().ContainsAny(NeedQuotes) ? CsvQuoting.Always : CsvQuoting.WhenNeeded;
        _csv.WriteField(looksLikeFormula ? "'" + text : text, quoting);
    }

    /// <summary>
    /// An empty cell for null. Without a format, the shortest text that reads back as the same number.
    /// </summary>
    public void Number(double? value, string? format = null) => _csv.WriteField(value, format);

    /// <summary>An empty cell for null.</summary>
    public void Integer(int? value) => _csv.WriteField(value);

    public void EndRow() => _csv.EndRecord();

    public void Dispose() => _csv.Dispose();
}
