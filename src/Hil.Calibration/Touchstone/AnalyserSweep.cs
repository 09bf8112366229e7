using System.Numerics;
using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>The S-parameters in one file that an analyser saved: Touchstone, CITI or its own CSV.</summary>
/// <param name="Traces">For each pair of ports, counted from 1, the value at each point of the sweep.</param>
/// <param name="References">Each port's reference impedance; empty where the file does not say.</param>
internal sealed record AnalyserSweep(
    IReadOnlyList<Frequency> Frequencies,
    IReadOnlyDictionary<(int To, int From), Func<int, Complex>> Traces,
    IReadOnlyList<Complex> References
)
{
    /// <summary>S21, or else the only trace that the file has.</summary>
    public (int To, int From) UsualParameter => Traces.Count == 1 ? Traces.Keys.First() : (2, 1);

    public static AnalyserSweep Read(string path)
    {
        var text = TextFile.Read(path, TouchstoneFile.MaxBytes);
        const int LinesToRecognise = 200;
        var firstLines = text.Split('\n', LinesToRecognise)
            .SkipLast(1)
            .Select(line => line.Trim().ToUpperInvariant())
            .ToArray();
        bool HasLine(string start) => firstLines.Any(line => line.StartsWith(start, StringComparison.Ordinal));
        var extension = Path.GetExtension(path).ToUpperInvariant();
        if (HasLine("CITIFILE"))
        {
            return CitiFile.Parse(text, path);
        }

        if (extension is ".MDF" or ".MDIF" || HasLine("BEGIN ACDATA"))
        {
            throw new InputException(
                $"{path}: this is an MDIF file, which is not read; save the sweep as Touchstone, CITI or CSV."
            );
        }

        if (!HasLine("[VERSION]") && AnalyserCsv.TryParse(text, path) is { } sweep)
        {
            return sweep;
        }

        return Of(TouchstoneParser.Parse(text, path));
    }

    public static string Name((int To, int From) ports) =>
        Invariant($"S{ports.To}{(Math.Max(ports.To, ports.From) > 9 ? "_" : "")}{ports.From}");

    public static Complex FromPolar(double magnitude, double degrees) =>
        Complex.FromPolarCoordinates(magnitude, double.DegreesToRadians(degrees));

    private static AnalyserSweep Of(TouchstoneFile file)
    {
        var ports = Enumerable.Range(1, file.Ports).ToArray();
        Func<int, Complex> Trace((int To, int From) pair) =>
            point => file.Scattering[point][pair.To - 1, pair.From - 1];
        return new AnalyserSweep(
            file.Frequencies,
            ports.SelectMany(to => ports.Select(from => (to, from))).ToDictionary(pair => pair, Trace),
            file.References
        );
    }
}
