using Hil.Core.Input;
using Spectre.Console;

namespace Hil.Host.CommandLine;

/// <summary>Prints aligned columns. Cells are shown as plain text, never as markup.</summary>
internal static class TextTable
{
    /// <summary>Wide enough that a table in a file or a pipe is not wrapped.</summary>
    private const int RedirectedWidth = 1000;

    /// <param name="toTerminal">Makes the headers bold, and wraps to the window's width.</param>
    public static void Write(
        TextWriter output,
        IEnumerable<string> headers,
        IEnumerable<IEnumerable<string>> rows,
        bool toTerminal = false
    )
    {
        var table = new Table().Border(TableBorder.None);
        foreach (var header in headers)
        {
            table.AddColumn(new TableColumn(new Text(header, new Style(decoration: Decoration.Bold))).PadRight(2));
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(UserText.OneLine(cell))));
        }

        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(output),
                Ansi = toTerminal ? AnsiSupport.Detect : AnsiSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        if (!toTerminal)
        {
            console.Profile.Width = RedirectedWidth;
        }

        console.Write(table);
    }
}
