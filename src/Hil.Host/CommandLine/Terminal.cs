using System.CommandLine;
using System.Text.Json;
using Hil.Bench.Procedures.Reports;
using Hil.Core.Input;
using Microsoft.Extensions.Logging;

namespace Hil.Host.CommandLine;

/// <summary>
/// Writes what a command prints: results to standard output, progress and warnings to standard error.
/// </summary>
internal sealed class Terminal(ParseResult arguments) : ILogger
{
    public static Option<bool> JsonOption { get; } =
        new("--json") { Description = "Print the result as one JSON document.", Recursive = true };

    public static Option<bool> VerboseOption { get; } =
        new("--verbose") { Description = "Log details, and show a stack trace on failure.", Recursive = true };

    private const int BarCells = 24;
    private const int NarrowestTerminal = 40;
    private const int DefaultWidth = 80;

    private readonly Lock _gate = new();
    private string _bar = "";

    public TextWriter Out { get; } = arguments.InvocationConfiguration.Output;

    public TextWriter Error { get; } = TextWriter.Synchronized(arguments.InvocationConfiguration.Error);

    public bool Json { get; } = arguments.GetValue(JsonOption);

    public bool Verbose { get; } = arguments.GetValue(VerboseOption);

    /// <summary>Whether a person sees standard error as it is written.</summary>
    public bool IsInteractive { get; init; } =
        arguments.InvocationConfiguration.Error == Console.Error && !Console.IsErrorRedirected;

    /// <summary>Writes a line to standard error, above any progress bar.</summary>
    public void Progress(string message)
    {
        lock (_gate)
        {
            var bar = _bar;
            Redraw("");
            Error.WriteLine(UserText.OneLine(message));
            Redraw(bar);
        }
    }

    /// <summary>Draws a bar over the one before.</summary>
    public void ShowBar(double share, string text)
    {
        var filled = (int)(Math.Clamp(share, 0, 1) * BarCells);
        var bar = $"[{new string('#', filled).PadRight(BarCells, '.')}] {text}";

        // A line that wraps cannot be drawn over.
        var isWidthKnown = !Console.IsErrorRedirected && Console.WindowWidth >= NarrowestTerminal;
        var width = isWidthKnown ? Console.WindowWidth : DefaultWidth;
        Redraw(bar[..Math.Min(bar.Length, width - 1)]);
    }

    public void ClearBar() => Redraw("");

    public void Warn(string message) => Progress("warning: " + message);

    public void Warn(IEnumerable<string> messages)
    {
        foreach (var message in messages)
        {
            Warn(message);
        }
    }

    public void Note(params IEnumerable<string> messages)
    {
        foreach (var message in messages)
        {
            Progress("note: " + message);
        }
    }

    public void WriteJson<T>(T result) => Out.WriteLine(JsonSerializer.Serialize(result, JsonFormat.Options));

    public void WriteLine(string text) => Out.WriteLine(UserText.OneLine(text));

    public void WriteLines(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            WriteLine(line);
        }
    }

    public void WriteTable(ReportTable table) => WriteTable(table.Headers, table.Rows);

    /// <summary>The result under <c>--json</c>, otherwise the sentence.</summary>
    public void Write<T>(T result, string sentence) =>
        Out.WriteLine(Json ? JsonSerializer.Serialize(result, JsonFormat.Options) : UserText.OneLine(sentence));

    public void WriteTable(IEnumerable<string> headers, IEnumerable<IEnumerable<string>> rows) =>
        TextTable.Write(Out, headers, rows, toTerminal: Out == Console.Out && !Console.IsOutputRedirected);

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => Verbose || logLevel >= LogLevel.Information;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        if (IsEnabled(logLevel))
        {
            Progress((logLevel >= LogLevel.Warning ? "warning: " : "") + formatter(state, exception));
        }
    }

    private void Redraw(string bar)
    {
        lock (_gate)
        {
            if (bar != _bar)
            {
                Error.Write($"\r{new string(' ', _bar.Length)}\r{bar}");
                _bar = bar;
            }
        }
    }
}
