using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// Reads a CITIfile of one package and one variable, the frequency. Its DATA lines name the BEGIN to END blocks that
/// follow, in order.
/// </summary>
internal sealed partial class CitiFile(string path)
{
    private const int MaxPoints = 1_000_000;

    private readonly List<double> _hertz = [];
    private readonly List<(string Name, string Format)> _declared = [];
    private readonly List<List<Complex>> _blocks = [];
    private string _section = "";
    private bool _hasVariable;
    private int _line;

    public static AnalyserSweep Parse(string text, string path)
    {
        var file = new CitiFile(path);
        foreach (var line in text.Split('\n'))
        {
            file.ReadLine(line.Trim());
        }

        return file.ToSweep();
    }

    [GeneratedRegex(@"^S\[?([1-9][0-9]?),?([1-9][0-9]?)\]?$")]
    private static partial Regex Parameter();

    private void ReadLine(string line)
    {
        _line++;
        if (line is [] or ['#' or '!', ..])
        {
            return;
        }

        switch (line.ToUpperInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            case ["VAR", ..] when _hasVariable:
                throw Error("the file holds several sweeps; save one sweep to a file");
            case ["VAR", ..] when _section == "":
                _hasVariable = true;
                break;
            case ["DATA", var name, var format]:
                _declared.Add((name, format));
                break;
            case ["SEG", var start, var stop, var points]:
                AddSegment(Number(start), Number(stop), Number(points));
                break;
            case ["BEGIN"] when _blocks.Count == _declared.Count:
                throw Error("this block has no DATA line");
            case ["BEGIN"]:
                _blocks.Add([]);
                _section = "BEGIN";
                break;
            case ["VAR_LIST_BEGIN"]:
                _section = "VAR_LIST_BEGIN";
                break;
            case ["END" or "VAR_LIST_END"]:
                _section = "";
                break;
            case var _ when _section == "VAR_LIST_BEGIN":
                _hertz.Add(Number(line));
                break;
            case var _ when _section == "BEGIN":
                _blocks[^1].Add(Value(line, _declared[_blocks.Count - 1].Format));
                break;
        }
    }

    private void AddSegment(double start, double stop, double points)
    {
        if (!double.IsInteger(points) || points < 1 || points + _hertz.Count > MaxPoints)
        {
            throw Error(Invariant($"the segment has {points} points; a sweep may have 1 to {MaxPoints}"));
        }

        _hertz.AddRange(
            Enumerable.Range(0, (int)points).Select(i => start + ((stop - start) * i / Math.Max(1, points - 1)))
        );
    }

    private Complex Value(string line, string format)
    {
        if (line.Split(',') is not [var first, var second])
        {
            throw Error($"{UserText.Quote(line)} must be two numbers with a comma between them");
        }

        return format switch
        {
            "RI" => new Complex(Number(first), Number(second)),
            "MAGANGLE" => AnalyserSweep.FromPolar(Number(first), Number(second)),
            "DBANGLE" => AnalyserSweep.FromPolar(Math.Pow(10, Number(first) / 20), Number(second)),
            _ => throw Error($"the format is {UserText.Quote(format)}; it must be RI, MAGANGLE or DBANGLE"),
        };
    }

    private double Number(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || !double.IsFinite(number))
        {
            throw Error($"{UserText.Quote(text)} must be a number");
        }

        return number;
    }

    private AnalyserSweep ToSweep()
    {
        var areBlocksWhole =
            _blocks.Count == _declared.Count && _blocks.TrueForAll(block => block.Count == _hertz.Count);
        if (_hertz.Count == 0 || !areBlocksWhole)
        {
            throw Error(
                Invariant($"the file lists {_hertz.Count} frequencies, ")
                    + Invariant($"and each of its {_declared.Count} DATA lines needs a block of as many values")
            );
        }

        var traces = new Dictionary<(int To, int From), Func<int, Complex>>();
        foreach (var (declared, block) in _declared.Zip(_blocks))
        {
            if (Parameter().Match(declared.Name) is { Success: true, Groups: var ports })
            {
                traces[((int)Number(ports[1].Value), (int)Number(ports[2].Value))] = point => block[point];
            }
        }

        return new AnalyserSweep(_hertz.ConvertAll(hertz => Frequency.FromHertz(hertz)), traces, []);
    }

    private InputException Error(string problem) => new(Invariant($"{path}, line {_line}: {problem}."));
}
