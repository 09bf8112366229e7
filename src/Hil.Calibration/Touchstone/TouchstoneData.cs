using System.Numerics;
using Hil.Core.Input;
using MathNet.Numerics.LinearAlgebra;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// The numbers and keywords of a Touchstone file as they were read, and their conversion to S-matrices.
/// </summary>
internal sealed class TouchstoneData
{
    public int Ports { get; set; }

    public bool IsVersion2 { get; set; }

    /// <summary>FULL, LOWER or UPPER.</summary>
    public string MatrixFormat { get; set; } = "FULL";

    /// <summary>Whether a two-port gives S12 before S21, which is not the default.</summary>
    public bool IsTwoPortByRows { get; set; }

    public int? DeclaredFrequencies { get; set; }

    /// <summary>Null until the option line has been read.</summary>
    public OptionLine? Options { get; set; }

    /// <summary>For each point its frequency, then a pair of numbers for each entry of its matrix.</summary>
    public List<double> Numbers { get; } = [];

    /// <summary>The resistances under [Reference], in ohms.</summary>
    public List<double> References { get; } = [];

    /// <summary>The real and imaginary parts in HFSS's first "Port Impedance" comment, in ohms.</summary>
    public List<double> PortImpedances { get; } = [];

    public int NumbersPerPoint => 1 + (MatrixFormat == "FULL" ? 2 * Ports * Ports : Ports * (Ports + 1));

    /// <param name="source">What messages call the file.</param>
    public TouchstoneFile ToFile(string source)
    {
        var options = Options ?? new OptionLine();
        var ohms = Resistances(options);
        if (Problem(ohms) is { } problem)
        {
            throw new InputException($"{source}: {problem}.");
        }

        var points = Numbers.Chunk(NumbersPerPoint).ToArray();
        var frequencies = points.Select(point => Frequency.FromHertz(point[0] * options.Hertz));
        var matrices = points.Select(point => ToScattering(Matrix(point, options), options.Parameter, ohms));
        return new TouchstoneFile([.. frequencies], [.. matrices], [.. ohms.Select(Impedance)]);
    }

    private double[] Resistances(OptionLine options)
    {
        if (References.Count > 0)
        {
            return [.. References];
        }

        return options.Resistances is [var forAllPorts]
            ? [.. Enumerable.Repeat(forAllPorts, Ports)]
            : options.Resistances;
    }

    private string? Problem(double[] ohms)
    {
        var points = Numbers.Count / NumbersPerPoint;
        var leftOver = Numbers.Count % NumbersPerPoint;
        if (Numbers.Count == 0)
        {
            return "the file holds no data";
        }

        if (leftOver != 0)
        {
            return Invariant($"the file is cut short: its last frequency has {leftOver} of {NumbersPerPoint} numbers");
        }

        if (DeclaredFrequencies is { } declared && declared != points)
        {
            return Invariant($"the file declares {declared} frequencies and holds {points}");
        }

        if (ohms.Length != Ports || !ohms.All(resistance => resistance > 0))
        {
            return Invariant($"the file needs one positive reference impedance for each of its {Ports} ports");
        }

        return null;
    }

    // HFSS's comment holds one impedance for each port, or a matrix with them on its diagonal.
    private Complex Impedance(double resistance, int port)
    {
        var isList = PortImpedances.Count == 2 * Ports;
        var isMatrix = PortImpedances.Count == 2 * Ports * Ports;
        if (!isList && !isMatrix)
        {
            return resistance;
        }

        var entry = isList ? port : port * (Ports + 1);
        return new Complex(PortImpedances[2 * entry], PortImpedances[(2 * entry) + 1]);
    }

    private Complex[,] Matrix(double[] numbers, OptionLine options)
    {
        var matrix = new Complex[Ports, Ports];
        var isSymmetric = MatrixFormat != "FULL";
        var isByColumns = Ports == 2 && !IsTwoPortByRows;
        var next = 1;
        for (var i = 0; i < Ports; i++)
        {
            var first = MatrixFormat == "UPPER" ? i : 0;
            var last = MatrixFormat == "LOWER" ? i : Ports - 1;
            for (var j = first; j <= last; j++)
            {
                var value = options.ToComplex(numbers[next], numbers[next + 1]);
                next += 2;
                if (isSymmetric || !isByColumns)
                {
                    matrix[i, j] = value;
                }

                if (isSymmetric || isByColumns)
                {
                    matrix[j, i] = value;
                }
            }
        }

        return matrix;
    }

    // S = (z + I)^-1 (z - I) for a normalised impedance z, and the negative of that for an admittance. Version 1 gives
    // Z and Y already normalised; version 2 gives ohms and siemens.
    private Complex[,] ToScattering(Complex[,] data, string parameter, double[] ohms)
    {
        if (parameter == "S")
        {
            return data;
        }

        var sign = parameter == "Z" ? 1 : -1;
        double Scale(int i, int j) => IsVersion2 ? Math.Pow(ohms[i] * ohms[j], -0.5 * sign) : 1;
        var normalised = CreateMatrix.Dense(Ports, Ports, (i, j) => data[i, j] * Scale(i, j));
        var identity = CreateMatrix.DenseIdentity<Complex>(Ports);
        return (sign * (normalised + identity).Solve(normalised - identity)).ToArray();
    }
}
