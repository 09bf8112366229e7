namespace Hil.Core.Input;

/// <summary>The trimmed cells of one line, without the empty ones at its end.</summary>
internal sealed record CsvLine(int Number, string[] Cells)
{
    /// <summary>Empty past the end of the row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
