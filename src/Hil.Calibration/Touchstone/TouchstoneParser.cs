using System.Globalization;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// Reads Touchstone text line by line. Numbers are counted rather than lines, since exporters wrap them anywhere.
/// </summary>
internal sealed partial class TouchstoneParser(string source)
{
    private const int MaxPorts = 512;

    // A line of noise data holds a frequency and four noise parameters.
    private const int NumbersOnNoiseLine = 5;

    private readonly TouchstoneData _data = new() { Ports = PortsFromName(source) };
    private Section _section = Section.Network;
    private bool _inPortImpedances;
    private int _line;

    private enum Section
    {
        Network,
        References,
        Information,
        Skipped,
    }

    public static TouchstoneFile Parse(string text, string source)
    {
        var parser = new TouchstoneParser(source);
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            parser.ReadLine(line.Trim().ToString());
        }

        return parser._data.ToFile(source);
    }

    // Zero when the name is not like x.s2p.
    private static int PortsFromName(string name)
    {
        var match = PortsInName().Match(name);
        return match.Success ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static bool TryNumber(string word, out double value) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    [GeneratedRegex(@"\.[syzgh]([0-9]{1,3})p$", RegexOptions.IgnoreCase)]
    private static partial Regex PortsInName();

    private void ReadLine(string line)
    {
        _line++;
        var content = line.Split('!', 2)[0];
        ReadImpedanceComment(line);
        if (content.StartsWith('[') && content.Split(']', 2) is [var keyword, var argument])
        {
            var words = Words(keyword[1..].Replace('_', ' '));
            ReadKeyword(string.Join(' ', words).ToUpperInvariant(), argument.Trim());
        }
        else if (content.StartsWith('#'))
        {
            _data.Options ??= OptionLine.Parse(Words(content[1..]), Error);
        }
        else if (content.Length > 0 && _section is Section.Network or Section.References)
        {
            ReadNumbers(content);
        }
    }

    // HFSS leaves its data unnormalised, and gives the true impedances in a comment after each frequency, which may
    // wrap.
    private void ReadImpedanceComment(string line)
    {
        const string Label = "port impedance";
        var comment = line.StartsWith('!') ? line[1..].TrimStart() : "";
        var isFirstLine =
            _data.PortImpedances.Count == 0 && comment.StartsWith(Label, StringComparison.OrdinalIgnoreCase);
        if (!isFirstLine && !_inPortImpedances)
        {
            return;
        }

        var words = Words(isFirstLine ? comment[Label.Length..] : comment);
        _inPortImpedances = (isFirstLine || words.Length > 0) && words.All(word => TryNumber(word, out _));
        if (_inPortImpedances)
        {
            _data.PortImpedances.AddRange(words.Select(Number));
        }
    }

    private void ReadKeyword(string keyword, string argument)
    {
        if (keyword == "END INFORMATION" || _section == Section.References)
        {
            _section = Section.Network;
        }

        if (_section == Section.Information)
        {
            return;
        }

        switch (keyword)
        {
            case "VERSION" when argument is not ['1' or '2', ..]:
                throw Error($"the version is {UserText.Quote(argument)}; it must be 1 or 2");
            case "VERSION":
                _data.IsVersion2 = argument.StartsWith('2');
                break;
            case "NUMBER OF PORTS":
                _data.Ports = Count(argument, MaxPorts);
                break;
            case "NUMBER OF FREQUENCIES":
                _data.DeclaredFrequencies = Count(argument, int.MaxValue);
                break;
            case "TWO-PORT DATA ORDER":
                _data.IsTwoPortByRows = Choice(argument, "12_21", "21_12") == "12_21";
                break;
            case "MATRIX FORMAT":
                _data.MatrixFormat = Choice(argument, "FULL", "LOWER", "UPPER");
                break;
            case "REFERENCE":
                _section = Section.References;
                ReadNumbers(argument);
                break;
            case "MIXED-MODE ORDER":
                throw Error("the file holds mixed-mode parameters; export single-ended ones");
            case "BEGIN INFORMATION":
                _section = Section.Information;
                break;
            case "NOISE DATA" or "END":
                _section = Section.Skipped;
                break;
        }
    }

    private void ReadNumbers(string content)
    {
        if (_data.Ports is 0 or > MaxPorts)
        {
            throw Error(
                Invariant($"the number of ports, from 1 to {MaxPorts}, is not known; ")
                    + "name the file like x.s2p, or give [Number of Ports] first"
            );
        }

        var numbers = Array.ConvertAll(Words(content), DataNumber);
        if (_section == Section.References)
        {
            _data.References.AddRange(numbers);
            _section = _data.References.Count >= _data.Ports ? Section.Network : _section;
        }
        else if (StartsNoiseData(numbers))
        {
            _section = Section.Skipped;
        }
        else if ((_data.Numbers.Count % _data.NumbersPerPoint) + numbers.Length > _data.NumbersPerPoint)
        {
            throw Error(
                Invariant($"the numbers do not come in sets of {_data.NumbersPerPoint}, ")
                    + Invariant($"as they must for {_data.Ports} ports; ")
                    + "one is missing or extra here or on the line before"
            );
        }
        else
        {
            _data.Numbers.AddRange(numbers);
        }
    }

    // In version 1 only a frequency that steps back marks the start of the noise data.
    private bool StartsNoiseData(double[] line)
    {
        var mayBeNoise = !_data.IsVersion2 && _data.Ports == 2 && line.Length == NumbersOnNoiseLine;
        var followsWholePoint = _data.Numbers.Count > 0 && _data.Numbers.Count % _data.NumbersPerPoint == 0;
        return mayBeNoise && followsWholePoint && line[0] <= _data.Numbers[^_data.NumbersPerPoint];
    }

    // A magnitude of zero has no finite value in decibels.
    private double DataNumber(string word)
    {
        var isZeroMagnitude = _data.Options?.Format == "DB" && word.Equals("-inf", StringComparison.OrdinalIgnoreCase);
        return isZeroMagnitude ? double.NegativeInfinity : Number(word);
    }

    private double Number(string word)
    {
        if (!TryNumber(word, out var value))
        {
            throw Error($"{UserText.Quote(word)} is not a number with a decimal point");
        }

        return value;
    }

    private int Count(string word, int most)
    {
        var isWhole = int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var count);
        if (!isWhole || count < 1 || count > most)
        {
            throw Error(Invariant($"the count is {UserText.Quote(word)}; it must be a whole number from 1 to {most}"));
        }

        return count;
    }

    private string Choice(string word, params string[] allowed)
    {
        if (!allowed.Contains(word.ToUpperInvariant()))
        {
            throw Error($"the value is {UserText.Quote(word)}; it must be one of {string.Join(", ", allowed)}");
        }

        return word.ToUpperInvariant();
    }

    private InputException Error(string problem) => new(Invariant($"{source}, line {_line}: {problem}."));
}
