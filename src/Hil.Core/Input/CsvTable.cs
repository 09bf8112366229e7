using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>
/// Reads the rows of a CSV file as editors and spreadsheets save it: with any common delimiter and either decimal mark,
/// and with empty rows and comments left out.
/// </summary>
internal sealed partial class CsvTable
{
    private const int SampledCharacters = 1 << 20;
    private const long MaxBytesInMemory = 4_000_000;

    private readonly Func<CsvReaderOptions, CsvReader> _open;
    private readonly char _delimiter;
    private char? _decimalMark;

    public CsvTable(string text, string source)
        : this(options => CsvReader.FromText(text, options), text, source) { }

    private CsvTable(Func<CsvReaderOptions, CsvReader> open, string beginning, string source)
    {
        _open = open;
        _delimiter = CsvDelimiter.Detect(beginning);
        Source = source;
    }

    public string Source { get; }

    /// <summary>
    /// A large file stays on the disk and is read again for each pass over its rows, so that memory stays flat.
    /// </summary>
    public static CsvTable Open(string path, long maxBytes)
    {
        var file = new FileInfo(Path.Exists(path) ? path : ".");
        if (!file.Exists || file.Length <= MaxBytesInMemory || file.Length > maxBytes)
        {
            return new CsvTable(TextFile.Read(path, maxBytes), path);
        }

        using var reader = TextFile.OpenReader(path);
        var beginning = new char[SampledCharacters];
        var length = reader.ReadBlock(beginning);
        return new CsvTable(
            options => CsvReader.Create(TextFile.OpenReader(path), options, leaveOpen: false),
            new string(beginning, 0, length),
            path
        );
    }

    /// <summary>
    /// Without comments. A spreadsheet's #N/A is a bad cell and no comment, so that its row cannot vanish.
    /// </summary>
    public IEnumerable<CsvLine> Rows() => Lines().Where(line => !line.StartsWithHash || IsErrorCell(line[0]));

    /// <summary>With the lines that start with #.</summary>
    public IEnumerable<CsvLine> Lines()
    {
        var options = new CsvReaderOptions
        {
            Separator = _delimiter,
            HasHeader = false,
            TrimWhitespace = _delimiter is not (' ' or '\t'),
            AllowLineBreaksInQuotes = true,
            TrackLineNumbers = true,
            PoolStrings = true,
        };
        using var reader = _open(options);
        while (reader.Read())
        {
            var cells = Array.ConvertAll(reader.Current.ToArray(), cell => cell.Trim());
            cells =
                _delimiter == ' '
                    ? Array.FindAll(cells, cell => cell.Length > 0)
                    : cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
            if (cells.Length > 0 && !cells[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            {
                var line = new CsvLine((int)reader.LineNumber, cells);
                RequireNoRowInQuotes(line);
                yield return line;
            }
        }
    }

    /// <summary>What a spreadsheet shows for a failed formula, in any language.</summary>
    public static bool IsErrorCell(string cell) => ErrorCell().IsMatch(cell);

    public static bool IsNumber(string cell) => TryParse(cell, out _);

    public InputException Error(CsvLine row, string problem) =>
        new(Invariant($"{Source}, line {row.Number}: {problem}."));

    /// <summary>A finite number, with a decimal point or a decimal comma but not both in one file.</summary>
    public double Number(CsvLine row, int column, string name)
    {
        var cell = row[column];
        if (!TryParse(cell, out var value))
        {
            throw Refuse(row, column, name, "a number, without a unit or thousands separators");
        }

        var mark = cell.AsSpan().IndexOfAny('.', ',');
        if (mark < 0)
        {
            return value;
        }

        _decimalMark ??= cell[mark];
        if (cell[mark] != _decimalMark)
        {
            var allowed =
                $"written with '{_decimalMark}' as its decimal mark, like the numbers before it, "
                + "and without thousands separators";
            throw Refuse(row, column, name, allowed);
        }

        return value;
    }

    /// <summary>An element's level number. On a surface of two levels, true and false are taken too.</summary>
    public ushort Level(CsvLine row, int column, string name, int levelCount)
    {
        var cell = row[column];
        if (ushort.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out var plain) && plain < levelCount)
        {
            return plain;
        }

        if (bool.TryParse(cell, out var on) && levelCount == 2)
        {
            return on ? (ushort)1 : (ushort)0;
        }

        if (!TryParse(cell, out var level) || !double.IsInteger(level) || level < 0 || level >= levelCount)
        {
            throw Refuse(row, column, name, Invariant($"a whole level from 0 to {levelCount - 1}"));
        }

        // "1,000" and "1.000" are 1 with a decimal mark, and 1000 with a thousands separator.
        var endsInThreeZeros = cell is [.., '.' or ',', '0', '0', '0'];
        if (endsInThreeZeros && level > 0 && level * 1000 < levelCount)
        {
            var allowed = Invariant($"written as {level} or as {level * 1000}, since it could mean either");
            throw Refuse(row, column, name, allowed);
        }

        return (ushort)level;
    }

    /// <summary>An error that quotes one cell: <paramref name="allowed"/> completes "it must be ...".</summary>
    public InputException Refuse(CsvLine row, int column, string name, string allowed)
    {
        var seen = row[column].Length == 0 ? "missing" : UserText.Quote(row[column]);
        return Error(row, $"{name} is {seen}; it must be {allowed}");
    }

    [GeneratedRegex(@"^#(N/?[ABDV]|I/T|[\p{Lu}¡¿][\p{Lu}0/_]+[!?])$")]
    private static partial Regex ErrorCell();

    // A note may span lines. A quote that was never closed would take the rows after it into the note.
    private void RequireNoRowInQuotes(CsvLine line)
    {
        foreach (var cell in line.Cells.Where(cell => cell.Contains('\n', StringComparison.Ordinal)))
        {
            var numbersInALine = cell.Split('\n').Skip(1).Max(text => text.Split(_delimiter).Count(IsNumber));
            if (numbersInALine >= Math.Max(2, line.Cells.Length / 2))
            {
                throw Error(line, $"the quote that opens {UserText.Quote(cell)} takes in the rows after it; close it");
            }
        }
    }

    private static bool TryParse(string cell, out double value)
    {
        const char UnicodeMinus = '\u2212';
        var plain = cell.Replace(',', '.').Replace(UnicodeMinus, '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }
}
