using System.Numerics;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using UnitsNet;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// Reads a network analyser's own CSV export: a frequency column, and two columns for each S-parameter, named like
/// <c>S21(DB),S21(DEG)</c> by Keysight or <c>re:Trc1_S21;im:Trc1_S21</c> by Rohde and Schwarz.
/// </summary>
internal static partial class AnalyserCsv
{
    private enum Part
    {
        Real,
        Imaginary,
        Decibels,
        Magnitude,
        Degrees,
    }

    /// <summary>The sweep in the text. Null when no line is the header of such an export.</summary>
    public static AnalyserSweep? TryParse(string text, string path)
    {
        // Blank lines keep the line numbers.
        var lines = text.Split('\n').Select(line => line.TrimStart().StartsWith('!') ? "" : line).ToArray();
        var first = Array.FindIndex(lines, line => HeaderLine().IsMatch(line));
        if (first < 0)
        {
            return null;
        }

        static bool IsEnd(string line) => line.TrimStart().StartsWith("END", StringComparison.OrdinalIgnoreCase);
        var end = Array.FindIndex(lines, first, IsEnd);
        var block = lines[first..(end < 0 ? lines.Length : end)];
        var table = new CsvTable(new string('\n', first) + string.Join('\n', block), path);
        var header = table.Rows().First();
        if (end >= 0 && Array.FindIndex(lines, end, line => HeaderLine().IsMatch(line)) >= 0)
        {
            throw table.Error(header, "the file holds several channels; save one channel to a file");
        }

        var rows = table.Rows().Skip(1).ToArray();
        if (rows.Length == 0)
        {
            throw table.Error(header, "no rows follow the header");
        }

        var unit = FrequencyUnit().Match(header[0]) is { Success: true } match ? match.Value : "Hz";
        if (!Dimension.Frequency.TryParse($"1 {unit}", out var hertzPerUnit))
        {
            throw table.Refuse(header, 0, "the first column", "a frequency in Hz, kHz, MHz or GHz");
        }

        var frequencies = Array.ConvertAll(rows, row =>
            Frequency.FromHertz(hertzPerUnit * table.Number(row, 0, header[0]))
        );
        var traces = Enumerable
            .Range(1, header.Cells.Length - 1)
            .Where(column => Ports().IsMatch(header[column]))
            .GroupBy(column => PortsOf(header[column]));
        return new AnalyserSweep(
            frequencies,
            traces.ToDictionary(columns => columns.Key, columns => Trace(table, header, rows, columns)),
            []
        );
    }

    private static (int To, int From) PortsOf(string name)
    {
        var groups = Ports().Match(name).Groups;
        return (groups[1].Value[0] - '0', groups[2].Value[0] - '0');
    }

    private static Part? PartOf(string name)
    {
        var words = Words().Matches(name).Select(word => word.Value.ToUpperInvariant()).ToArray();
        bool Has(params string[] wanted) => words.Intersect(wanted).Any();
        if (Has("RE", "REAL"))
        {
            return Part.Real;
        }

        if (Has("IM", "IMAG"))
        {
            return Part.Imaginary;
        }

        if (Has("DB"))
        {
            return Part.Decibels;
        }

        if (Has("DEG", "ANG"))
        {
            return Part.Degrees;
        }

        return Has("MAG") ? Part.Magnitude : null;
    }

    private static Func<int, Complex> Trace(
        CsvTable table,
        CsvLine header,
        CsvLine[] rows,
        IGrouping<(int To, int From), int> columns
    )
    {
        Func<int, double>? Column(Part part)
        {
            // Column 0 is the frequency, so 0 means that there is none.
            var found = columns.FirstOrDefault(column => PartOf(header[column]) == part);
            return found > 0 ? point => table.Number(rows[point], found, header[found]) : null;
        }

        if (Column(Part.Real) is { } real && Column(Part.Imaginary) is { } imaginary)
        {
            return point => new Complex(real(point), imaginary(point));
        }

        var magnitude = Column(Part.Decibels) is { } decibels
            ? point => Math.Pow(10, decibels(point) / 20)
            : Column(Part.Magnitude);
        if (magnitude is not null && Column(Part.Degrees) is { } degrees)
        {
            return point => AnalyserSweep.FromPolar(magnitude(point), degrees(point));
        }

        // A trace without a phase is an error only if it is read.
        return _ =>
            throw table.Error(
                header,
                $"{AnalyserSweep.Name(columns.Key)} has no phase; "
                    + "save it as real and imaginary parts, or as dB and degrees"
            );
    }

    [GeneratedRegex(@"^\s*""?freq.*[,;\t].*S[1-9]_?[1-9]", RegexOptions.IgnoreCase)]
    private static partial Regex HeaderLine();

    [GeneratedRegex("[kMG]?Hz", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencyUnit();

    [GeneratedRegex("S([1-9])_?([1-9])(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Ports();

    [GeneratedRegex("[A-Za-z]+")]
    private static partial Regex Words();
}
