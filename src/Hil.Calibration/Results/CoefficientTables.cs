using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Calibration.Touchstone;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Results;

/// <summary>A calibration's numbers as CSV, for other tools.</summary>
public static class CoefficientTables
{
    /// <summary>
    /// Writes elements.csv, levels.csv, coupling.csv, coupling-matrix.csv and, for up to 1,024 elements, K as a
    /// Touchstone file, replacing any that are there.
    /// </summary>
    public static void Write(string folder, SurfaceCalibration calibration)
    {
        void Table(string name, string header, Func<FrequencyFit, IEnumerable<string>> rows) =>
            TextFile.Write(Path.Combine(folder, name), stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
                writer.WriteLine("frequency_hz," + header);
                foreach (var fit in calibration.Fits)
                {
                    foreach (var row in rows(fit))
                    {
                        writer.WriteLine(Invariant($"{fit.Frequency.Hertz},{row}"));
                    }
                }
            });

        var layout = calibration.Surface.Layout;
        Table("elements.csv", "element,column,row,state,uncertainty,re,im,mag_db,phase_deg,x_m,y_m", fit =>
            ElementRows(fit, calibration.Surface)
        );
        Table("levels.csv", "level,re,im,mag_db,phase_deg", LevelRows);
        Table("coupling.csv", "column_offset,row_offset,re,im,mag_db,phase_deg", OffsetRows);
        Table("coupling-matrix.csv", "n,m,re,im", MatrixRows);
        if (layout.ElementCount <= CouplingTouchstone.MaxPorts)
        {
            CouplingTouchstone.Write(Path.Combine(folder, Invariant($"coupling.s{layout.ElementCount}p")), calibration);
        }
    }

    private static IEnumerable<string> ElementRows(FrequencyFit fit, Surface surface)
    {
        foreach (var (n, coefficient) in fit.Response.Feeder.Index())
        {
            var element = Invariant($"{n},{n % surface.Columns},{n / surface.Columns},{State(fit.Summary, n)}");
            var position = Invariant($"{surface.Layout.X[n]},{surface.Layout.Y[n]}");
            yield return Invariant(
                $"{element},{fit.Summary.FeederUncertainty[n]},{ComplexCells(coefficient)},{position}"
            );
        }
    }

    private static IEnumerable<string> LevelRows(FrequencyFit fit) =>
        fit.Coefficients.LevelCurve.Select(
            (response, knot) => Invariant($"{LevelOf(fit, knot)},{ComplexCells(response)}")
        );

    private static IEnumerable<string> OffsetRows(FrequencyFit fit) =>
        fit.Coefficients.Coupling.Select(term => Invariant($"{term.Dx},{term.Dy},{ComplexCells(term.Value)}"));

    private static IEnumerable<string> MatrixRows(FrequencyFit fit)
    {
        if (fit.Response.Coupling is not { } coupling)
        {
            return [];
        }

        var elements = Enumerable.Range(0, fit.Response.Surface.ElementCount);
        return from n in elements
               from m in elements
               let entry = coupling[n, m]
               where entry != Complex.Zero
               select Invariant($"{n},{m},{entry.Real},{entry.Imaginary}");
    }

    private static double LevelOf(FrequencyFit fit, int knot) =>
        knot * (fit.Response.Surface.WireLevels - 1.0) / (fit.Coefficients.LevelCurve.Length - 1);

    private static string State(FitSummary summary, int element)
    {
        if (summary.DeadElements.Contains(element))
        {
            return "dead";
        }

        if (summary.StuckElements.Contains(element))
        {
            return "stuck";
        }

        return summary.UnknownElements.Contains(element) ? "unknown" : "live";
    }

    private static string ComplexCells(Complex z) =>
        Invariant($"{z.Real},{z.Imaginary},{Decibels.OfAmplitude(z):0.###},{double.RadiansToDegrees(z.Phase):0.###}");
}
