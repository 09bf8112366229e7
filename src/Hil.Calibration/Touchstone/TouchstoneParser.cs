using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// Reads Touchstone text line by line. Numbers are counted rather than lines, since exporters wrap them anywhere.
/// </summary>
internal sealed partial class TouchstoneParser(string source)
{
    private const int MaxPorts = 512;

    private readonly List<double> _numbers = [];
    private readonly List<double> _references = [];
    private readonly List<double> _portImpedances = [];
    private OptionLine? _options;
    private Section _section = Section.Network;
    private string _matrix = "FULL";
    private bool _version2;
    private bool _rowsFirst;
    private bool _inPortImpedances;
    private int? _declaredFrequencies;
    private int _ports = PortsInName().Match(source) is { Success: true } match
        ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
        : 0;
    private int _line;

    private enum Section
    {
        Network,
        References,
        Information,
        Skipped,
    }

    private int NumbersPerPoint => 1 + (_matrix == "FULL" ? 2 * _ports * _ports : _ports * (_ports + 1));

    public static TouchstoneFile Parse(string text, string source)
    {
        var parser = new TouchstoneParser(source);
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            parser.ReadLine(line.Trim().ToString());
        }

        return parser.Finish();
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
            ReadKeyword(string.Join(' ', Words(keyword[1..].Replace('_', ' '))).ToUpperInvariant(), argument.Trim());
        }
        else if (content.StartsWith('#'))
        {
            _options ??= OptionLine.Parse(Words(content[1..]), Error);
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
        var labelled = _portImpedances.Count == 0 && comment.StartsWith(Label, StringComparison.OrdinalIgnoreCase);
        var words = labelled || _inPortImpedances ? Words(labelled ? comment[Label.Length..] : comment) : [];
        _inPortImpedances = (labelled || words.Length > 0) && words.All(word => TryNumber(word, out _));
        _portImpedances.AddRange(_inPortImpedances ? words.Select(Number) : []);
    }

    private void ReadKeyword(string keyword, string argument)
    {
        _section = keyword == "END INFORMATION" || _section == Section.References ? Section.Network : _section;
        switch (_section == Section.Information ? "" : keyword)
        {
            case "VERSION":
                _version2 =
                    argument.StartsWith('2')
                    || (
                        argument.StartsWith('1')
                            ? false
                            : throw Error($"the version is {UserText.Quote(argument)}; it must be 1 or 2")
                    );
                break;
            case "NUMBER OF PORTS":
                _ports = Count(argument, MaxPorts);
                break;
            case "NUMBER OF FREQUENCIES":
                _declaredFrequencies = Count(argument, int.MaxValue);
                break;
            case "TWO-PORT DATA ORDER":
                _rowsFirst = Choice(argument, "12_21", "21_12") == "12_21";
                break;
            case "MATRIX FORMAT":
                _matrix = Choice(argument, "FULL", "LOWER", "UPPER");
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
        if (_ports is 0 or > MaxPorts)
        {
            throw Error(
                Invariant($"the number of ports, from 1 to {MaxPorts}, is not known; ")
                    + "name the file like x.s2p, or give [Number of Ports] first"
            );
        }

        // A magnitude of zero has no finite value in decibels.
        var numbers = Array.ConvertAll(Words(content), word =>
            _options?.Format == "DB" && word.Equals("-inf", StringComparison.OrdinalIgnoreCase)
                ? double.NegativeInfinity
                : Number(word)
        );
        if (_section == Section.References)
        {
            _references.AddRange(numbers);
            _section = _references.Count >= _ports ? Section.Network : _section;
        }
        else if (
            !_version2
            && _ports == 2
            && numbers.Length == 5
            && _numbers.Count > 0
            && _numbers.Count % NumbersPerPoint == 0
            && numbers[0] <= _numbers[^NumbersPerPoint]
        )
        {
            // In version 1 only a frequency that steps back marks the start of the noise data.
            _section = Section.Skipped;
        }
        else if ((_numbers.Count % NumbersPerPoint) + numbers.Length > NumbersPerPoint)
        {
            throw Error(
                Invariant($"the numbers do not come in sets of {NumbersPerPoint}, as they must ")
                    + Invariant($"for {_ports} ports; one is missing or extra here or on the line before")
            );
        }
        else
        {
            _numbers.AddRange(numbers);
        }
    }

    private TouchstoneFile Finish()
    {
        var options = _options ?? new OptionLine();
        var points = _numbers.Count / NumbersPerPoint;
        var ohms =
            _references.Count > 0 ? [.. _references]
            : options.Resistances.Length == 1 ? Enumerable.Repeat(options.Resistances[0], _ports).ToArray()
            : options.Resistances;
        var problem =
            _numbers.Count == 0 ? "the file holds no data"
            : _numbers.Count % NumbersPerPoint != 0
                ? "the file is cut short: its last frequency has "
                    + Invariant($"{_numbers.Count % NumbersPerPoint} of {NumbersPerPoint} numbers")
            : points != (_declaredFrequencies ?? points)
                ? Invariant($"the file declares {_declaredFrequencies} frequencies and holds {points}")
            : ohms.Length != _ports || !ohms.All(r => r > 0)
                ? Invariant($"the file needs one positive reference impedance for each of its {_ports} ports")
            : null;
        if (problem is not null)
        {
            throw new InputException($"{source}: {problem}.");
        }

        var rows = _numbers.Chunk(NumbersPerPoint).ToArray();
        // The comment holds one impedance for each port, or a matrix with them on its diagonal.
        var step =
            _portImpedances.Count == 2 * _ports ? 2
            : _portImpedances.Count == 2 * _ports * _ports ? 2 * (_ports + 1)
            : 0;
        return new TouchstoneFile(
            [.. rows.Select(row => Frequency.FromHertz(row[0] * options.Hertz))],
            [.. rows.Select(row => ToScattering(Matrix(row, options), options.Parameter, ohms))],
            [
                .. ohms.Select(
                    (r, port) =>
                        step == 0 ? r : new Complex(_portImpedances[step * port], _portImpedances[(step * port) + 1])
                ),
            ]
        );
    }

    private Complex[,] Matrix(double[] numbers, OptionLine options)
    {
        var matrix = new Complex[_ports, _ports];
        var next = 1;
        var columnsFirst = _ports == 2 && !_rowsFirst;
        for (var i = 0; i < _ports; i++)
        {
            for (var j = _matrix == "UPPER" ? i : 0; j < (_matrix == "LOWER" ? i + 1 : _ports); j++, next += 2)
            {
                var value = options.ToComplex(numbers[next], numbers[next + 1]);
                matrix[i, j] = _matrix == "FULL" && columnsFirst ? matrix[i, j] : value;
                matrix[j, i] = _matrix == "FULL" && !columnsFirst ? matrix[j, i] : value;
            }
        }

        return matrix;
    }

    // Version 1 gives Z and Y already divided by the reference; version 2 gives ohms and siemens.
    private Complex[,] ToScattering(Complex[,] data, string parameter, double[] ohms)
    {
        if (parameter == "S")
        {
            return data;
        }

        var sign = parameter == "Z" ? 1 : -1;
        var normalised = CreateMatrix.Dense(_ports, _ports, (i, j) =>
            data[i, j] * (_version2 ? Math.Pow(ohms[i] * ohms[j], -0.5 * sign) : 1)
        );
        var identity = CreateMatrix.DenseIdentity<Complex>(_ports);
        return (sign * (normalised + identity).Solve(normalised - identity)).ToArray();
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
        if (
            !int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            || count < 1
            || count > most
        )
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
