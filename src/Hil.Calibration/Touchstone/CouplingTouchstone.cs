using System.Numerics;
using Hil.Calibration.Results;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>Writes the coupling matrix K as a Touchstone file of version 1, with port n + 1 for element n.</summary>
internal static class CouplingTouchstone
{
    public const int MaxPorts = 1024;

    private const int EntriesOnALine = 4;

    public static void Write(string path, SurfaceCalibration calibration) => TextFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            writer.WriteLine("! The coupling matrix K of a surface calibration. Port n + 1 is element n.");
            writer.WriteLine("! Waves are scaled so that an element that is fully on has a response of 1.");
            writer.WriteLine("# Hz S RI R 50");
            foreach (var fit in calibration.Fits.OrderBy(fit => fit.Frequency.Hertz))
            {
                var coupling = fit.Response.Coupling;
                writer.WriteLine($"! Coupling: {(coupling is null ? "none" : EnumWords.Of(coupling.Kind))}");
                writer.Write(Invariant($"{fit.Frequency.Hertz}"));
                foreach (var line in Lines(calibration.Surface.ElementCount, (n, m) => coupling?[n, m] ?? 0))
                {
                    writer.WriteLine(
                        string.Concat(line.Select(entry => Invariant($" {entry.Real} {entry.Imaginary}")))
                    );
                }
            }
        });

    // Each row starts a line, except in a two-port, whose one line goes down the columns.
    private static IEnumerable<Complex[]> Lines(int ports, Func<int, int, Complex> entry)
    {
        if (ports == 2)
        {
            Complex[] onlyLine = [entry(0, 0), entry(1, 0), entry(0, 1), entry(1, 1)];
            return [onlyLine];
        }

        var all = Enumerable.Range(0, ports);
        return all.SelectMany(row => all.Select(column => entry(row, column)).Chunk(EntriesOnALine));
    }
}
