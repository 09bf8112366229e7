namespace Hil.Core.Input;

/// <summary>The trimmed cells of one line, without the empty ones at its end.</summary>
internal sealed record CsvLine(int Number, string[] Cells)
{
    public bool StartsWithHash => Cells[0].StartsWith('#');

    /// <summary>The line without the # that starts it.</summary>
    public CsvLine Uncommented()
    {
        var first = Cells[0].TrimStart('#').Trim();
        return this with { Cells = first.Length == 0 ? Cells[1..] : [first, .. Cells[1..]] };
    }

    /// <summary>Empty past the end of the row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
